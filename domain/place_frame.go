package domain

import (
	"encoding/json"
	"math"
	"strconv"
)

// ModelFrame says where a building's local coordinates lie in the models'.
type ModelFrame struct {
	// Offset is the building's point in the models' coordinates.
	Offset Vector `json:"offset"`
	// Rotation is the angle from the models' x axis to east, anticlockwise, in degrees.
	Rotation float64 `json:"rotation"`
}

// The properties of a building that hold its ModelFrame.
const (
	offsetProperty   = "model_offset"
	rotationProperty = "model_rotation"
)

// maxCoordinate is the most metres that a BIMJSON number may have.
const maxCoordinate = 1e9

// ToModel converts a local point.
func (f ModelFrame) ToModel(local Vector) Vector {
	return local.Turned(f.Rotation*radian).along(f.Offset, 1)
}

// ToLocal converts a point of the models.
func (f ModelFrame) ToLocal(model Vector) Vector {
	return model.along(f.Offset, -1).Turned(-f.Rotation * radian)
}

// local converts a polygon of the models, to a tenth of a millimetre, and puts its outer rings at
// the models' height z.
func (f ModelFrame) local(g *Geometry, z float64) *Geometry {
	if g == nil {
		return nil
	}
	move := func(p Position) Position {
		v := f.ToLocal(Vector{p[0], p[1], z})
		return Position{roundTo(v.X, 1e4), roundTo(v.Y, 1e4), roundTo(v.Z, 1e4)}
	}
	out := &Geometry{Type: g.Type}
	for _, rings := range g.Parts {
		part := make([]Ring, len(rings))
		for i, ring := range rings {
			for _, p := range ring.Points {
				part[i].Points = append(part[i].Points, move(p)[:3-min(i, 1)]) // BIMJSON gives holes no z
			}
			for _, arc := range ring.Arcs {
				arc.Center = move(arc.Center)[:2]
				part[i].Arcs = append(part[i].Arcs, arc)
			}
		}
		out.Parts = append(out.Parts, part)
	}
	return out
}

// OnEarth finds a point of the models, given where the frame's own point is in WGS84.
func (f ModelFrame) OnEarth(origin Position, model Vector) Position {
	local := f.ToLocal(model)
	return planeAt(origin).toWGS84(Position{local.X, local.Y, local.Z})
}

// Frame reads a building's. What it does not state is 0.
func (p *PlaceObject) Frame() ModelFrame {
	var xyz [3]float64
	list, _ := p.Properties[offsetProperty].([]any)
	for i := range min(len(list), len(xyz)) {
		xyz[i], _ = measure(list[i])
	}
	rotation, _ := measure(p.Properties[rotationProperty])
	return ModelFrame{Vector{xyz[0], xyz[1], xyz[2]}, rotation}
}

// SetFrame writes a building's.
func (p *PlaceObject) SetFrame(f ModelFrame) {
	if p.Properties == nil {
		p.Properties = map[string]any{}
	}
	p.Properties[offsetProperty] = []any{numberOf(f.Offset.X), numberOf(f.Offset.Y), numberOf(f.Offset.Z)}
	p.Properties[rotationProperty] = numberOf(f.Rotation)
}

// BuildingPosition is where a person says that a building is.
type BuildingPosition struct {
	Frame ModelFrame
	// Point is longitude and latitude, or nil if they are not known.
	Point Position
}

// Apply gives a building the position, and keeps its height.
func (b BuildingPosition) Apply(p *PlaceObject) error {
	if b.Point != nil && !b.Point.OnEarth() {
		return Errorf(Invalid, "That is not on earth. Give a latitude up to 90 and a longitude up to 180, in degrees.")
	}
	p.SetFrame(b.Frame)
	switch {
	case b.Point == nil:
		p.Geometry = nil
	case p.Geometry == nil:
		p.Geometry = pointAt(b.Point)
	default:
		copy(p.Geometry.Positions()[0], b.Point)
	}
	return nil
}

// ParseMeasure reads a length or an angle that a person typed.
func ParseMeasure(label, text string) (float64, error) {
	if n, ok := measure(json.Number(text)); ok {
		return n, nil
	}
	return 0, Errorf(Invalid, "%s: %.40q is not a number between -1e9 and 1e9. Write it like -12.5.", label, text)
}

func measure(value any) (float64, bool) {
	text, _ := value.(json.Number)
	if n, err := text.Float64(); err == nil && math.Abs(n) <= maxCoordinate {
		return n, true
	}
	return 0, false
}

func numberOf(value float64) json.Number {
	return json.Number(strconv.FormatFloat(roundTo(value, 1e6), 'f', -1, 64))
}

func pointAt(p Position) *Geometry {
	if p == nil {
		return nil
	}
	return &Geometry{Type: "Point", Parts: [][]Ring{{{Points: []Position{p}}}}}
}
