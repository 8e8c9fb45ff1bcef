package sample

import (
	"math"
	"strconv"

	"bcfhub/domain"
)

// selectionColour is how snapshots show what a viewpoint selects.
const selectionColour = 0x2980FF

// face is a convex polygon to draw.
type face struct {
	points  []vec
	normal  vec
	colour  vec // red, green and blue, from 0 to 1
	alpha   float64
	element *element
}

func rgb(colour uint32) vec {
	return vec{float64(colour >> 16 & 255), float64(colour >> 8 & 255), float64(colour & 255)}.times(1.0 / 255)
}

// faces returns what a viewpoint shows of the building. It reads nothing but the viewpoint, so a
// snapshot cannot differ from what a viewer makes of it.
func (b *building) faces(v *domain.Viewpoint) []face {
	paint := map[string]material{}
	for _, coloring := range v.Coloring {
		argb, _ := strconv.ParseUint(coloring.Color, 16, 32)
		m := material{colour: uint32(argb)}
		if len(coloring.Color) == 8 {
			m.transparency = 1 - float64(argb>>24)/255
		}
		for _, c := range coloring.Components {
			paint[c.IfcGUID] = m
		}
	}
	for _, c := range v.Selection {
		paint[c.IfcGUID] = material{colour: selectionColour}
	}
	var planes []plane
	for _, p := range v.ClippingPlanes {
		planes = append(planes, plane{fromVector(p.Location), fromVector(p.Direction)})
	}
	var faces []face
	for _, e := range b.elements {
		if !isVisible(v, e) {
			continue
		}
		painted, isPainted := paint[e.globalID()]
		for _, s := range e.pieces() {
			if isPainted {
				s.material = painted
			}
			faces = appendFaces(faces, e, s, planes, !isPainted)
		}
	}
	return faces
}

func isVisible(v *domain.Viewpoint, e *element) bool {
	if v.Visibility != nil {
		id := e.globalID()
		for _, c := range v.Visibility.Exceptions {
			if c.IfcGUID == id {
				return !v.Visibility.Default
			}
		}
	}
	if e.class == "Space" {
		return v.Hints.Spaces
	}
	return v.Visibility == nil || v.Visibility.Default
}

func appendFaces(faces []face, e *element, s solid, planes []plane, darkenCuts bool) []face {
	for _, h := range s.hulls() {
		for _, p := range planes {
			h = p.cut(h)
		}
		for _, points := range h {
			f := face{points: points, normal: normalOf(points), colour: rgb(s.material.colour), alpha: 1 - s.material.transparency, element: e}
			if math.IsNaN(f.normal.x) {
				continue // a plane has left nothing of it
			}
			for _, p := range planes {
				if darkenCuts && f.alpha == 1 && f.normal.dot(p.normal) > 0.999 && math.Abs(points[0].sub(p.point).dot(p.normal)) < 1e-6 {
					f.colour = f.colour.times(0.55)
				}
			}
			faces = append(faces, f)
		}
	}
	return faces
}
