package bcfapi

import (
	"bytes"
	"slices"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
)

func init() {
	registerBCF(func(v *version) []route {
		const tag, list = "Viewpoints", topicPath + "/viewpoints"
		viewpoint, auth := v.viewpoint(&domain.Viewpoint{}, nil), []param{includeAuthorization}
		return []route{
			{method: "GET", path: list, id: "listViewpoints", tag: tag, summary: "List a topic's viewpoints", params: append(auth, pageParams...), reply: listOf{viewpoint}, handle: listViewpoints},
			{
				method: "POST", path: list, id: "createViewpoint", tag: tag, summary: "Add a viewpoint", about: "Lengths are metres and angles degrees. A viewpoint never changes.",
				params: auth, body: viewpointInput{}, reply: viewpoint, status: fiber.StatusCreated, handle: postViewpoint,
			},
			{
				method: "GET", path: viewpointPath, id: "getViewpoint", tag: tag, summary: "Get a viewpoint", params: auth, reply: viewpoint,
				handle: onViewpoint(func(r *request, v *domain.Viewpoint) (any, error) { return r.viewpointReply(v), nil }),
			},
			{
				method: "DELETE", path: viewpointPath, id: "deleteViewpoint", tag: tag, summary: "Delete a viewpoint",
				about: "409 while a comment uses it.", ifMatch: true, handle: deleteViewpoint,
			},
		}
	})
}

func (r *request) viewpointReply(v *domain.Viewpoint) any {
	if r.wantsAuthorization() {
		return r.version.viewpoint(v, authorizeViewpoint(r.project.Access, v))
	}
	return r.version.viewpoint(v, nil)
}

// onViewpoint makes a handler that answers with a view of the viewpoint that the path names.
func onViewpoint(view func(*request, *domain.Viewpoint) (any, error)) func(*request) (any, error) {
	return func(r *request) (any, error) {
		v, err := r.store.Viewpoint(r.ctx, r.actor, r.projectID, r.topicRef(), r.param("viewpoint_guid"))
		if err != nil {
			return nil, err
		}
		return view(r, v)
	}
}

func listViewpoints(r *request) (any, error) {
	return r.readTopic(func(t *domain.Topic) (any, error) {
		return paged(r, each(t.Viewpoints, func(v domain.Viewpoint) any { return r.viewpointReply(&v) }))
	})
}

func postViewpoint(r *request) (any, error) {
	// The Store would refuse too, but only after the pictures had been kept.
	if err := r.project.Access.Check(nil, domain.Event{Kind: domain.ViewpointCreated}); err != nil {
		return nil, err
	}
	var in viewpointInput
	if err := r.decodeUpTo(maxViewpoint, &in); err != nil {
		return nil, err
	}
	reader := viewpointReader{strict: r.version.strictViewpoints}
	draft := reader.read(in)
	if reader.err != nil {
		return nil, reader.err
	}
	for place, image := range reader.images {
		var err error
		if *place, err = r.store.Blobs().Put(r.ctx, bytes.NewReader(image)); err != nil {
			return nil, err
		}
	}
	v, err := r.store.AddViewpoint(r.ctx, r.actor, r.projectID, r.topicRef(), *draft)
	if err != nil {
		return nil, err
	}
	r.created(v.GUID)
	return r.viewpointReply(v), nil
}

func deleteViewpoint(r *request) (any, error) {
	return r.editTopic(func(t *domain.Topic) error {
		v := t.Viewpoint(r.param("viewpoint_guid"))
		if v == nil {
			return domain.Errorf(domain.NotFound, "The topic has no viewpoint %.60q. It may have been deleted.", r.param("viewpoint_guid"))
		}
		guid := v.GUID
		err := r.unchanged(r.version.viewpoint(v, nil), r.version.viewpoint(v, authorizeViewpoint(r.project.Access, v)))
		t.Viewpoints = slices.DeleteFunc(t.Viewpoints, func(other domain.Viewpoint) bool { return other.GUID == guid })
		return err
	}, nil)
}
