package domain

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// ChangeKind is a way in which an element differs between two revisions.
type ChangeKind string

// The kinds of change. An element that is in both revisions can have several.
const (
	Added             ChangeKind = "added"
	Removed           ChangeKind = "removed"
	Moved             ChangeKind = "moved"
	Reshaped          ChangeKind = "reshaped"
	PartsChanged      ChangeKind = "parts"
	PropertiesChanged ChangeKind = "properties"
)

// ChangeKinds lists the kinds, the weightiest first.
var ChangeKinds = []ChangeKind{Added, Removed, Moved, Reshaped, PartsChanged, PropertiesChanged}

// Words says the kind as it stands after an element's name or a number.
func (k ChangeKind) Words() string {
	if k == PartsChanged || k == PropertiesChanged {
		return "with changed " + string(k)
	}
	return string(k)
}

// Less than this is no move: a tenth of a millimetre, and as much at ten metres from the pivot.
const leastMove, leastTurn = 1e-4, 1e-5

// ElementChange is how one element differs between two revisions.
type ElementChange struct {
	GlobalID string       `json:"global_id"`
	Class    string       `json:"ifc_class"`
	Name     string       `json:"name"`
	Storey   string       `json:"storey"`
	Kinds    []ChangeKind `json:"kinds" doc:"Of added, removed, moved, reshaped, parts and properties."`
	Distance float64      `json:"distance,omitempty" doc:"How far it has moved, in metres, where that is known."`
	Turn     float64      `json:"turn,omitempty" doc:"How far it has turned, in degrees."`
	// Values holds the facts that differ, and the properties too once they have been looked up.
	Values []ValueChange `json:"values,omitempty" doc:"The attributes and properties that differ."`
}

// ValueChange is an attribute or property before and after. An empty side means not set.
type ValueChange struct {
	Set  string `json:"set,omitempty" doc:"The property set. Empty for an attribute."`
	Name string `json:"name"`
	Old  string `json:"old"`
	New  string `json:"new"`
}

// Has tells whether the element has changed in that way.
func (c ElementChange) Has(kind ChangeKind) bool { return slices.Contains(c.Kinds, kind) }

// Label is what to call the element.
func (c ElementChange) Label() string { return cmp.Or(strings.TrimSpace(c.Name), c.Class) }

// Say puts one of the element's kinds of change into words, such as "moved 250 mm".
func (c ElementChange) Say(kind ChangeKind) string {
	switch {
	case kind == PartsChanged || kind == PropertiesChanged:
		return string(kind) + " changed"
	case kind != Moved || c.Distance == 0 && c.Turn == 0:
		return string(kind)
	}
	var words []string
	if c.Distance >= 1 {
		words = append(words, fmt.Sprintf("moved %.2f m", c.Distance))
	} else if c.Distance > 0 {
		words = append(words, fmt.Sprintf("moved %.4g mm", c.Distance*1000))
	}
	if c.Turn > 0 {
		words = append(words, fmt.Sprintf("turned %.4g°", c.Turn))
	}
	return strings.Join(words, ", ")
}

// Words puts the whole change into words.
func (c ElementChange) Words() string {
	words := make([]string, len(c.Kinds))
	for i, kind := range c.Kinds {
		words[i] = c.Say(kind)
	}
	return strings.Join(words, ", ")
}

// PrintPair is an element before and after. A side is nil where the revision lacks it.
type PrintPair struct{ Before, After *ElementPrint }

// ComparePrints returns the changes among the pairs, the weightiest kind first and then by name.
// Pairs that are the same to the last bit may be left out.
func ComparePrints(pairs []PrintPair) []ElementChange {
	renamed := map[[2]string]bool{}
	openings := map[ChangeKind]map[openingKey]int{Added: {}, Removed: {}}
	for _, pair := range pairs {
		if kind, only := pair.only(); only != nil && only.isOpening() {
			openings[kind][only.openingKey()]++
		} else if only == nil && pair.After.Facts[FactClass] == "IfcBuildingStorey" {
			renamed[[2]string{pair.Before.Facts[FactStorey], pair.After.Facts[FactStorey]}] = true
		}
	}
	changes := []ElementChange{}
	for _, pair := range pairs {
		kind, only := pair.only()
		p := cmp.Or(pair.After, pair.Before)
		c := ElementChange{GlobalID: p.GlobalID, Class: p.Facts[FactClass], Name: p.Facts[FactName], Storey: p.Facts[FactStorey]}
		others := openings[Added]
		if kind == Added {
			others = openings[Removed]
		}
		if only == nil {
			c.compare(pair.Before, pair.After, renamed)
		} else if only.isOpening() && others[only.openingKey()] > 0 {
			others[only.openingKey()]--
		} else {
			c.Kinds = []ChangeKind{kind}
		}
		if c.Kinds != nil {
			changes = append(changes, c)
		}
	}
	slices.SortFunc(changes, func(a, b ElementChange) int {
		return cmp.Or(slices.Index(ChangeKinds, a.Kinds[0])-slices.Index(ChangeKinds, b.Kinds[0]),
			strings.Compare(a.Label(), b.Label()), strings.Compare(a.GlobalID, b.GlobalID))
	})
	return changes
}

func (p PrintPair) only() (ChangeKind, *ElementPrint) {
	switch {
	case p.Before == nil:
		return Added, p.After
	case p.After == nil:
		return Removed, p.Before
	}
	return "", nil
}

// openingKey finds an opening again under another GlobalId. Authoring tools hold no object for most
// openings, and some make up their GlobalIds at each export.
type openingKey struct {
	shape uint64
	place [9]float64
}

func (p *ElementPrint) isOpening() bool { return strings.HasPrefix(p.Facts[FactClass], "IfcOpening") }

func (p *ElementPrint) openingKey() openingKey {
	key := openingKey{shape: p.Shape}
	for i, n := range slices.Concat(p.Anchor[:], p.X[:], p.Z[:]) {
		key.place[i] = math.Floor(n/leastMove + math.Sqrt2) // off centre, where round numbers do not fall
	}
	return key
}

func (c *ElementChange) compare(before, after *ElementPrint, renamedStoreys map[[2]string]bool) {
	// A new shape has a new anchor, so only the placement can then tell of a move.
	distance := apart(before.Anchor, after.Anchor)
	if before.Shape != after.Shape {
		distance = apart(before.Origin, after.Origin)
	}
	turned := max(apart(before.X, after.X), apart(before.Z, after.Z)) >= leastTurn
	if turned {
		// A turn carries the anchor along, which is not a move as well.
		distance, c.Turn = min(distance, apart(before.Origin, after.Origin)), math.Round(degreesBetween(before, after)*1e4)/1e4
	}
	if distance >= leastMove && before.Placement == after.Placement {
		c.Distance = math.Round(distance*1e4) / 1e4
	}
	for i, was := range before.Facts {
		if now := after.Facts[i]; was != now && (i != FactStorey || !renamedStoreys[[2]string{was, now}]) {
			c.Values = append(c.Values, ValueChange{Name: factLabels[i], Old: was, New: now})
		}
	}
	for i, is := range [...]bool{
		turned || distance >= leastMove || before.Placement != after.Placement, before.Shape != after.Shape,
		before.Parts != after.Parts, c.Values != nil || before.Properties != after.Properties,
	} {
		if is {
			c.Kinds = append(c.Kinds, [...]ChangeKind{Moved, Reshaped, PartsChanged, PropertiesChanged}[i])
		}
	}
}

func apart(a, b [3]float64) float64 { return math.Hypot(math.Hypot(a[0]-b[0], a[1]-b[1]), a[2]-b[2]) }

// degreesBetween uses that a turn by θ moves three square unit axes by √8·sin(θ/2) in all.
func degreesBetween(a, b *ElementPrint) float64 {
	y := func(p *ElementPrint) [3]float64 {
		return [3]float64{p.Z[1]*p.X[2] - p.Z[2]*p.X[1], p.Z[2]*p.X[0] - p.Z[0]*p.X[2], p.Z[0]*p.X[1] - p.Z[1]*p.X[0]}
	}
	all := math.Hypot(math.Hypot(apart(a.X, b.X), apart(y(a), y(b))), apart(a.Z, b.Z))
	return 2 * math.Asin(min(1, all/math.Sqrt(8))) * 180 / math.Pi
}

// CompareProperties lists the values that differ between an element's merged sets.
func CompareProperties(before, after []PropertySet) []ValueChange {
	both := map[[2]string][2]*Property{}
	for side, sets := range [][]PropertySet{before, after} {
		for _, set := range sets {
			for i, p := range set.Properties {
				pair := both[[2]string{set.Name, p.Name}]
				pair[side] = &set.Properties[i]
				both[[2]string{set.Name, p.Name}] = pair
			}
		}
	}
	var changes []ValueChange
	for key, pair := range both {
		var text [2]string
		for side, p := range pair {
			if p != nil {
				text[side] = strings.TrimSuffix(p.Steady()+" "+p.Unit, " ")
			}
		}
		if text[0] != text[1] {
			changes = append(changes, ValueChange{Set: key[0], Name: key[1], Old: text[0], New: text[1]})
		}
	}
	slices.SortFunc(changes, func(a, b ValueChange) int {
		return cmp.Or(strings.Compare(a.Set, b.Set), strings.Compare(a.Name, b.Name))
	})
	return changes
}
