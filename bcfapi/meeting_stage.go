package bcfapi

import (
	"cmp"

	"bcfhub/domain"
)

func init() {
	register(
		route{
			method: "GET", path: meetingPath + "/stage", id: "getStage", tag: meetingTag, summary: "Get the presenter's topic and view",
			about: "Ask again to follow a meeting from a tool. A topic that the caller may not see reads as none.", reply: stage{}, handle: getStage,
		},
		route{
			method: "PUT", path: meetingPath + "/stage", id: "setStage", tag: meetingTag, summary: "Show a topic and a view to the meeting",
			about: "409 unless the caller has the presenter's seat. Browsers that follow go there at once.", body: stageInput{}, reply: stage{}, handle: putStage,
		},
	)
}

type stage struct {
	Presenter string          `json:"presenter"`
	Topic     string          `json:"topic_guid,omitempty" doc:"Left out while no topic is shown."`
	Viewpoint *stageViewpoint `json:"viewpoint,omitempty" doc:"Left out until the presenter has sent a view of the topic."`
}

type stageViewpoint struct {
	Perspective    *perspective30  `json:"perspective_camera,omitempty"`
	Orthogonal     *orthogonal30   `json:"orthogonal_camera,omitempty"`
	Lines          []line          `json:"lines"`
	ClippingPlanes []clippingPlane `json:"clipping_planes"`
	Components     components      `json:"components"`
	Models         []string        `json:"models,omitzero" doc:"The names of the models in view, if the presenter has chosen them."`
}

type stageInput struct {
	Topic     *string         `json:"topic_guid" doc:"The empty string shows no topic."`
	Viewpoint *viewpointInput `json:"viewpoint,omitempty" doc:"As in BCF 3.0. Its pictures are not shown."`
}

func getStage(r *request) (any, error) {
	m, view, err := r.store.StageView(r.ctx, r.actor, r.projectID, r.meetingID())
	if err != nil {
		return nil, err
	}
	out := stage{Presenter: m.Presenter}
	for _, item := range m.Agenda {
		if item.Number == view.Topic {
			out.Topic = item.GUID
		}
	}
	if view.Pose != nil && view.Pose.Camera != nil {
		look := cmp.Or(view.Look, &domain.Look{})
		v := &domain.Viewpoint{
			Camera: view.Pose.Camera, ClippingPlanes: view.Pose.ClippingPlanes, Lines: view.Pose.Lines,
			Selection: look.Selection, Visibility: look.Visibility, Hints: look.Hints, Coloring: look.Coloring,
		}
		wire := newViewpoint30(v, nil)
		out.Viewpoint = &stageViewpoint{wire.Perspective, wire.Orthogonal, wire.Lines, wire.ClippingPlanes, newComponents(v), look.Models}
	}
	return out, nil
}

func putStage(r *request) (any, error) {
	var in stageInput
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	if in.Topic == nil || *in.Topic == "" && in.Viewpoint != nil {
		return nil, domain.Errorf(domain.Invalid, `Send topic_guid. To show no topic, send it as "" and without a viewpoint.`)
	}
	var ref *domain.TopicRef
	if *in.Topic != "" {
		ref = new(domain.ByGUID(*in.Topic))
	}
	var view domain.StageView
	if in.Viewpoint != nil {
		reader := viewpointReader{strict: true}
		v := reader.read(*in.Viewpoint)
		if reader.err != nil {
			return nil, reader.err
		}
		view.Pose = &domain.Pose{Camera: v.Camera, ClippingPlanes: v.ClippingPlanes, Lines: v.Lines}
		view.Look = &domain.Look{Selection: v.Selection, Visibility: cmp.Or(v.Visibility, &domain.Visibility{Default: true}), Hints: v.Hints, Coloring: v.Coloring}
	}
	if err := r.store.ShowTopic(r.ctx, r.actor, r.projectID, r.meetingID(), ref, view); err != nil {
		return nil, err
	}
	return getStage(r)
}
