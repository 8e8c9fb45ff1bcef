package domain

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

func componentsOf(ids string) (list []Component) {
	for id := range strings.FieldsSeq(ids) {
		list = append(list, Component{IfcGUID: id})
	}
	return list
}

func selecting(ids ...string) (views []Viewpoint) {
	for _, some := range ids {
		views = append(views, Viewpoint{Selection: componentsOf(some)})
	}
	return views
}

func TestWhatCountsAsTheSameElements(t *testing.T) {
	painted := Viewpoint{Coloring: []Coloring{{"FF0000", componentsOf("b")}, {"FF00FF00", componentsOf("a")}, {"30CCCCCC", componentsOf("slab")}}}
	storey := Viewpoint{Visibility: &Visibility{Exceptions: componentsOf("a b c d e f g h i")}}
	native := Viewpoint{Selection: []Component{{AuthoringToolID: "17"}}}
	for name, c := range map[string]struct {
		earlier, later []Viewpoint
		same           bool
	}{
		"in another order":            {selecting("a b"), selecting("b a a"), true},
		"painted, among ghosts":       {selecting("a b"), []Viewpoint{painted}, true},
		"isolated":                    {selecting("a b"), []Viewpoint{{Visibility: &Visibility{Exceptions: componentsOf("a b")}}}, true},
		"without GlobalIds":           {[]Viewpoint{native}, []Viewpoint{native}, true},
		"a view of each":              {selecting("a b"), selecting("b", "a"), true},
		"discussed since":             {selecting("a b", "c"), selecting("a b", "d"), true},
		"one element, discussed":      {selecting("a", "c"), selecting("a"), true},
		"as a merge brought it":       {selecting("c d", "a b"), selecting("a b"), true},
		"one more element":            {selecting("a b"), selecting("a b c"), false},
		"one fewer":                   {selecting("a b"), selecting("a"), false},
		"another letter case":         {selecting("a b"), selecting("A b"), false},
		"only the first view in both": {selecting("a", "b"), selecting("a", "c"), false},
		"no elements":                 {selecting(""), selecting(""), false},
		"the same storey":             {[]Viewpoint{storey}, []Viewpoint{storey}, false},
	} {
		var sightings []Sighting
		for _, views := range [][]Viewpoint{c.earlier, c.later} {
			topic := &Topic{Viewpoints: views}
			sightings = append(sightings, Sighting{Topic: topic, Sets: topic.ElementSets()})
		}
		if got := len((&Project{}).FindRepeats(sightings)) == 1; got != c.same {
			t.Errorf("%s: a repeat is %v", name, got)
		}
	}
}

// The GUIDs come from so few that topics share most of them.
func mergeableTopic(r *rand.Rand, number int64) *Topic {
	t := &Topic{GUID: NewGUID(), Number: number, Status: "Open", Labels: []string{"a", "b", "c"}[r.IntN(2):][:r.IntN(3)]}
	for _, i := range r.Perm(3)[:r.IntN(4)] {
		t.Viewpoints = append(t.Viewpoints, Viewpoint{GUID: fmt.Sprint(i), Camera: &Camera{Position: Vector{X: float64(r.IntN(2))}}})
	}
	for at, i := range r.Perm(3)[:r.IntN(4)] {
		c := Comment{GUID: fmt.Sprint(i), Text: fmt.Sprint(r.IntN(2)), Date: time.Unix(int64(at), 0)}
		if len(t.Viewpoints) > 0 {
			c.ViewpointGUID = t.Viewpoints[r.IntN(len(t.Viewpoints))].GUID
		}
		t.Comments = append(t.Comments, c)
	}
	for _, i := range r.Perm(2)[:r.IntN(3)] {
		t.DocumentRefs = append(t.DocumentRefs, DocumentRef{GUID: fmt.Sprint(i), URL: fmt.Sprint(i, r.IntN(2))})
	}
	return t
}

func TestMergesLoseNothingAndUndoExactly(t *testing.T) {
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 0))
		topics := []*Topic{mergeableTopic(r, 1), mergeableTopic(r, 2), mergeableTopic(r, 3)}
		before := JSONText(topics)
		var path MergePath
		for i, merged := range topics[:2] {
			m, err := (&Project{}).Absorb(topics[i+1], merged, false, "", time.Time{})
			if path = append(path, m); err != nil || topics[i+1].CheckUnique() != nil {
				t.Fatal(seed, err, topics[i+1].CheckUnique())
			}
		}
		view := path.Down(topics[2])
		for _, c := range topics[0].Comments {
			held := view.Comment(c.GUID)
			if held == nil || held.Text != c.Text || JSONText(view.Viewpoint(held.ViewpointGUID)) != JSONText(topics[0].Viewpoint(c.ViewpointGUID)) {
				t.Fatalf("seed %d: comment %+v became %+v", seed, c, held)
			}
		}
		path[1].Undo(topics[2], topics[1])
		path[0].Undo(topics[1], topics[0])
		if after := JSONText(topics); after != before {
			t.Fatalf("seed %d:\n%s\nbecame\n%s", seed, before, after)
		}
	}
}
