package domain

import (
	"slices"
	"time"
)

// TopicHistory says, by model ID, which earlier revisions matter to a topic.
type TopicHistory struct {
	// Raised has each model that has several revisions.
	Raised map[int64]Revision
	Checks Checks // without their Changes
}

// zoneSlack allows for IFC headers, which mostly give the local time without its zone.
const zoneSlack = 14 * time.Hour

// RaisedAgainst returns the revision that a topic's author had before them. arrived is when
// the topic reached the hub, and files are the first that its header named.
func (m Model) RaisedAgainst(created, arrived time.Time, files []HeaderFile) Revision {
	candidates := m.Revisions
	narrow := func(keep func(Revision) bool) bool {
		kept := slices.DeleteFunc(slices.Clone(candidates), func(r Revision) bool { return !keep(r) })
		if len(kept) > 0 {
			candidates = kept
		}
		return len(kept) > 0
	}
	// A tool that exports an old topic names the model that it has open now.
	narrow(func(r Revision) bool { return !r.Added.After(created) || !r.Date.After(created.Add(zoneSlack)) })
	files = slices.DeleteFunc(slices.Clone(files), func(f HeaderFile) bool { return modelsNamed(f, []Model{m}) == nil })
	for _, names := range []func(HeaderFile, Revision) bool{
		func(f HeaderFile, r Revision) bool { return f.Content.Hash == r.PlainHash },
		func(f HeaderFile, r Revision) bool { return !f.Date.IsZero() && f.Date.Equal(r.Date) },
		func(f HeaderFile, r Revision) bool {
			key := ModelKey(f.Filename)
			return key != ModelKey(m.Name) && (key == ModelKey(r.SavedAs) || key == ModelKey(r.Entry)) && key != ""
		},
	} {
		narrow(func(r Revision) bool {
			return slices.ContainsFunc(files, func(f HeaderFile) bool { return names(f, r) })
		})
	}
	if narrow(func(r Revision) bool { return !r.Added.After(created) }) ||
		narrow(func(r Revision) bool { return !r.Added.After(arrived) && !r.Date.IsZero() && !r.Date.After(created) }) {
		return candidates[0]
	}
	return candidates[len(candidates)-1]
}
