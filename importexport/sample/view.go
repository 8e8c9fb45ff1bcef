package sample

import (
	"cmp"
	"slices"
	"strings"

	"bcfhub/domain"
)

// The colours that topics paint with.
const (
	red   = "E5484D"
	amber = "F5A623"
	green = "30A46C"
	ghost = "30C8D2DC"
)

// view describes a viewpoint by the names of elements.
type view struct {
	eye, target vec
	// fieldOfView is in degrees, 45 if unset. With a scale, in metres, the camera is orthogonal.
	fieldOfView, scale float64
	selected           []string
	red, amber, green  []string
	ghosted            []string
	// hidden chooses what is not shown. What is selected or coloured always is.
	hidden func(*element) bool
	cuts   []plane
	lines  [][2]vec
}

// These planes hide what they say.

func above(z float64) plane   { return plane{vec{z: z}, up} }
func northOf(y float64) plane { return plane{vec{y: y}, north} }
func southOf(y float64) plane { return plane{vec{y: y}, north.times(-1)} }
func eastOf(x float64) plane  { return plane{vec{x: x}, east} }
func westOf(x float64) plane  { return plane{vec{x: x}, east.times(-1)} }

// dimension is a line with a tick at each end.
func dimension(from, to, tick vec) [][2]vec {
	return [][2]vec{{from, to}, {from.sub(tick), from.add(tick)}, {to.sub(tick), to.add(tick)}}
}

func (b *building) viewpoint(v view) domain.Viewpoint {
	ahead := v.target.sub(v.eye).unit()
	_, upwards := across(ahead)
	if ahead.z < -0.999 {
		upwards = north
	}
	camera := &domain.Camera{
		Position: v.eye.vector(), Direction: ahead.vector(), Up: upwards.vector(),
		Orthogonal: v.scale > 0, ViewToWorldScale: v.scale, AspectRatio: float64(snapshotWidth) / snapshotHeight,
	}
	if !camera.Orthogonal {
		camera.FieldOfView = cmp.Or(v.fieldOfView, 45)
	}
	point := domain.Viewpoint{Camera: camera, Hints: &domain.ViewSetupHints{}, Selection: b.components(v.selected)}
	for _, c := range []struct {
		colour string
		names  []string
	}{{red, v.red}, {amber, v.amber}, {green, v.green}, {ghost, v.ghosted}} {
		if c.names != nil {
			point.Coloring = append(point.Coloring, domain.Coloring{Color: c.colour, Components: b.components(c.names)})
		}
	}
	marked := slices.Concat(v.selected, v.red, v.amber, v.green, v.ghosted)
	point.Hints.Spaces = slices.ContainsFunc(marked, func(name string) bool { return b.find(name).class == "Space" })
	var hidden []string
	for _, e := range b.elements {
		isSpace := e.class == "Space"
		if e.solids != nil && !slices.Contains(marked, e.name) && (isSpace && point.Hints.Spaces || !isSpace && v.hidden != nil && v.hidden(e)) {
			hidden = append(hidden, e.name)
		}
	}
	point.Visibility = &domain.Visibility{Default: true, Exceptions: b.components(hidden)}
	for _, p := range v.cuts {
		point.ClippingPlanes = append(point.ClippingPlanes, domain.ClippingPlane{Location: p.point.vector(), Direction: p.normal.vector()})
	}
	for _, line := range v.lines {
		point.Lines = append(point.Lines, domain.Line{Start: line[0].vector(), End: line[1].vector()})
	}
	return point
}

func (b *building) components(names []string) (components []domain.Component) {
	for _, name := range names {
		components = append(components, domain.Component{IfcGUID: b.find(name).globalID()})
	}
	return components
}

// The usual things to hide.

func planting(e *element) bool { return e.class == "GeographicElement" && e.kind != "TERRAIN" }

func aboveGroundFloor(e *element) bool { return e.storey.elevation > 0 }

func theRoof(e *element) bool { return e.storey == roofLevel }

func either(tests ...func(*element) bool) func(*element) bool {
	return func(e *element) bool {
		return slices.ContainsFunc(tests, func(test func(*element) bool) bool { return test(e) })
	}
}

func named(prefixes ...string) func(*element) bool {
	return func(e *element) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(e.name, prefix) })
	}
}

func classes(names ...string) func(*element) bool {
	return func(e *element) bool { return slices.Contains(names, e.class) }
}
