package live

import (
	"context"
	"fmt"
	"slices"

	"bcfhub/db"
)

// stage is a running meeting, with its messages made once for all who get them.
type stage struct {
	db.Stage
	// open is for those who may see the presenter's topic. closed is for the rest, and is what all
	// get while the presenter shows none, so that it betrays nothing.
	open, closed []byte
	pose, look   []byte
}

// stageState is Stage in static/src/page/meeting.ts.
type stageState struct {
	Meeting   int64  `json:"meeting"`
	Presenter string `json:"presenter"`
	Topic     int64  `json:"topic"`
	// Viewed says that the presenter has sent a view of the topic.
	Viewed bool `json:"viewed"`
	Ended  bool `json:"ended"`
}

func (r *room) stageOf(meeting int64) *stage {
	if at := slices.IndexFunc(r.stages, func(s *stage) bool { return s.ID == meeting }); at >= 0 {
		return r.stages[at]
	}
	return nil
}

func (r *room) readStages(ctx context.Context) error {
	known := make([]db.Stage, len(r.stages))
	for i, s := range r.stages {
		known[i] = s.Stage
	}
	rows, err := r.hub.store.Stages(ctx, r.projectID, known)
	if err != nil {
		return err
	}
	stages := make([]*stage, len(rows))
	for i, row := range rows {
		s := &stage{
			Stage:  row,
			open:   encode("stage", stageState{Meeting: row.ID, Presenter: row.Presenter, Topic: row.Topic, Viewed: row.LookHash != ""}),
			closed: encode("stage", stageState{Meeting: row.ID, Presenter: row.Presenter}),
			pose:   viewMessage(row.Topic, "pose", row.Pose),
		}
		if was := r.stageOf(row.ID); was != nil && was.Topic == row.Topic && was.LookHash == row.LookHash {
			s.look = was.look
		} else {
			s.look = viewMessage(row.Topic, "look", row.Look)
		}
		stages[i] = s
	}
	r.stages = stages
	return nil
}

// viewMessage wraps one part of a domain.StageView, which is JSON already.
func viewMessage(topic int64, part, value string) []byte {
	if value == "" {
		return nil
	}
	return fmt.Appendf(nil, `{"view":{"topic":%d,%q:%s}}`, topic, part, value)
}

// tellStages tells every page which meetings are running, and those in one what its presenter shows.
func (r *room) tellStages() {
	type entry struct {
		ID    int64  `json:"id"`
		Title string `json:"title"`
	}
	running := make([]entry, len(r.stages))
	for i, s := range r.stages {
		running[i] = entry{s.ID, s.Title}
	}
	meetings := encode("meetings", running)
	for s, place := range r.seats {
		if !s.page {
			continue
		}
		var state, look, pose []byte
		switch shown := r.stageOf(place.at.Meeting); {
		case place.at.Meeting == 0:
		case shown == nil:
			state = encode("stage", stageState{Meeting: place.at.Meeting, Ended: true})
		case place.sight.Allows(shown.RestrictedTo):
			state, look, pose = shown.open, shown.look, shown.pose
		default:
			state = shown.closed
		}
		s.box.put(meetingsSlot, meetings)
		s.box.put(stageSlot, state)
		s.box.put(lookSlot, look)
		s.box.put(poseSlot, pose)
	}
}
