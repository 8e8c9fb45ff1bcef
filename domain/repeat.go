package domain

import (
	"cmp"
	"slices"
	"strconv"
)

// The events about repeats. They name no other topic, since that one may be restricted later.
const (
	TopicMerged     EventKind = "topic.merged"
	TopicAbsorbed   EventKind = "topic.absorbed"
	TopicUnmerged   EventKind = "topic.unmerged"
	RepeatDismissed EventKind = "repeat.dismissed"
	RepeatRecalled  EventKind = "repeat.recalled"
)

// MaxRepeatAnswers is the most offers that one request may answer, or merges that it may undo.
const MaxRepeatAnswers = 1000

// Sighting is a topic among those that may repeat each other.
type Sighting struct {
	// Topic needs only its GUID, number, title, state, restriction and relations.
	Topic *Topic
	Sets  []ElementSet
	// File stands for the file that created the topic, if one did.
	File      string
	Dismissed bool
}

// Repeat is the offer to merge or link a topic with an earlier one about the same elements.
type Repeat struct {
	Topic, Earlier *Topic
	// Key is that of the ElementSet which they share.
	Key int64
	// Settled says that the earlier topic is resolved or closed.
	Settled bool
	// SameFile marks a weak offer: a checker reports a clash once in a run, so two topics of one
	// file are more often two remarks.
	SameFile bool
	// Count is how many elements they share, and Elements are the first of them. Both are set only
	// where the topics are whole.
	Count    int
	Elements []Element
}

// likeness is something that a topic can have in common with another on the same set.
type likeness struct {
	key  int64
	what string
}

// likenesses lists them from the most telling to the least.
func (s *Sighting) likenesses(set ElementSet) []likeness {
	list := []likeness{{set.Key, "title " + s.Topic.Title}, {set.Key, ""}}
	if set.Camera != 0 {
		list = slices.Insert(list, 0, likeness{set.Key, "camera " + strconv.FormatInt(set.Camera, 16)})
	}
	return list
}

// FindRepeats makes at most one offer for each of the sightings, which come oldest first. It keeps
// one original for each likeness, so its work is linear even if all topics are on the same set.
func (p *Project) FindRepeats(sightings []Sighting) []Repeat {
	settled := map[string]bool{}
	isSettled := func(s *Sighting) bool {
		name := s.Topic.StateName()
		if _, known := settled[name]; !known {
			settled[name] = p.State(name).Category.Settled()
		}
		return settled[name]
	}
	originals, seen := map[likeness]*Sighting{}, map[likeness]bool{}
	var repeats []Repeat
	for i := range sightings {
		s := &sightings[i]
		earlier, key := s.original(originals)
		linked := slices.ContainsFunc(s.Topic.Related, func(guid string) bool { return seen[likeness{key, guid}] })
		offered := earlier != nil && !s.Dismissed && !linked
		sameFile := offered && s.File != "" && s.File == earlier.File
		if offered {
			repeats = append(repeats, Repeat{Topic: s.Topic, Earlier: earlier.Topic, Key: key, Settled: isSettled(earlier), SameFile: sameFile})
		}
		for _, set := range s.Sets {
			seen[likeness{set.Key, s.Topic.GUID}] = true
			// A third run's topic goes with the first run's, not with the second's that waits to be merged.
			if offered && !sameFile && set.Key == key {
				continue
			}
			for _, l := range s.likenesses(set) {
				if held := originals[l]; held == nil || !isSettled(held) && isSettled(s) {
					originals[l] = s
				}
			}
		}
	}
	slices.SortStableFunc(repeats, func(a, b Repeat) int { return cmp.Compare(a.rank(), b.rank()) })
	return repeats
}

// original looks at the largest set first.
func (s *Sighting) original(originals map[likeness]*Sighting) (*Sighting, int64) {
	for _, set := range slices.Backward(s.Sets) {
		if !set.Defining {
			continue
		}
		for _, l := range s.likenesses(set) {
			if earlier := originals[l]; earlier != nil {
				return earlier, set.Key
			}
		}
	}
	return nil, 0
}

func (r Repeat) rank() int {
	switch {
	case r.SameFile:
		return 2
	case r.Settled:
		return 0
	}
	return 1
}

// Mergeable tells whether the same people see both topics, without which a merge would show one to outsiders.
func (r Repeat) Mergeable() bool {
	return slices.Equal(sortedSet(r.Topic.RestrictedTo), sortedSet(r.Earlier.RestrictedTo))
}

// RepeatPair names a topic and the one that it repeats.
type RepeatPair struct{ Topic, Earlier TopicRef }

// Kin is the topics that go with one topic.
type Kin struct {
	// Repeats are the first offers in which it is the later or the earlier topic.
	Repeats     []Repeat
	MoreRepeats int
	Merged      []MergedTopic
	Groups      []TopicGroup
}
