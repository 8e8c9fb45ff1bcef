package domain

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
)

const (
	// mostIsolated is how many elements a viewpoint may isolate and still be about them, and not
	// merely show a storey.
	mostIsolated = 8
	// mostStages is for how many viewpoints a topic's growing set is remembered.
	mostStages = 4
	// toolIDPrefix marks an element that has no GlobalId, as in a clash between native models.
	toolIDPrefix = "tool:"
)

// ElementSet is a set of elements that a topic is about.
type ElementSet struct {
	Key int64
	// Defining sets make the topic a repeat of an earlier one. The others only let it be repeated.
	Defining bool
	// Camera stands for where the set was first seen from, to a decimetre. It is 0 without a camera.
	Camera int64
	IDs    []string
}

// ElementSets returns the sets by which repeats are recognised. A discussion adds viewpoints of
// other elements, so beside the whole they are what the topic began with, and each viewpoint's own.
func (t *Topic) ElementSets() []ElementSet {
	var sets []ElementSet
	at := map[int64]int{}
	add := func(ids []string, camera *Camera, defining bool) {
		key := hash64(strings.Join(ids, "\x00"))
		if i, known := at[key]; known {
			sets[i].Defining = sets[i].Defining || defining
			return
		}
		at[key], sets = len(sets), append(sets, ElementSet{Key: key, Defining: defining, Camera: cameraKey(camera), IDs: ids})
	}
	var all []string
	var first *Camera
	stages := 0
	for i := range t.Viewpoints {
		v := &t.Viewpoints[i]
		ids := v.subject()
		if len(ids) == 0 {
			continue
		}
		if all = append(all, ids...); stages == 0 {
			first = v.Camera
		}
		// One element says little: two clashes of a duct may each begin with a view of the duct alone.
		if stages++; stages <= mostStages {
			so := sortedSet(all)
			add(so, first, len(so) > 1)
		}
		if stages > 1 && len(ids) > 1 {
			add(ids, v.Camera, false)
		}
	}
	if stages > 0 {
		add(sortedSet(all), first, true)
	}
	return sets
}

// subject is what the viewpoint points out, whether a tool does that by selecting, painting or
// isolating. What it makes see-through is only the surroundings.
func (v *Viewpoint) subject() []string {
	marked, ghosted := slices.Clone(v.Selection), []Component(nil)
	for _, c := range v.Coloring {
		if len(c.Color) == len("AARRGGBB") && c.Color < "80" {
			ghosted = append(ghosted, c.Components...)
		} else {
			marked = append(marked, c.Components...)
		}
	}
	switch {
	case len(marked) > 0:
	case len(ghosted) > 0:
		marked = ghosted
	case v.Visibility == nil:
		marked = v.Listed
	case !v.Visibility.Default && len(v.Visibility.Exceptions) <= mostIsolated:
		marked = v.Visibility.Exceptions
	}
	ids := make([]string, 0, len(marked))
	for _, c := range marked {
		if c.IfcGUID != "" {
			ids = append(ids, c.IfcGUID)
		} else if c.AuthoringToolID != "" {
			ids = append(ids, toolIDPrefix+c.AuthoringToolID)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

func sortedSet(ids []string) []string {
	ids = slices.Clone(ids)
	slices.Sort(ids)
	return slices.Compact(ids)
}

func cameraKey(c *Camera) int64 {
	if c == nil {
		return 0
	}
	round := func(metres float64) int64 { return int64(math.Round(metres * 10)) }
	return hash64(fmt.Sprint(round(c.Position.X), round(c.Position.Y), round(c.Position.Z)))
}

func hash64(text string) int64 {
	sum := sha256.Sum256([]byte(text))
	return int64(binary.BigEndian.Uint64(sum[:]) >> 1)
}
