package sample

import "slices"

func (w *ifcWriter) axes(origin, axis, x vec) ref {
	return w.share("Axis2Placement3D", w.share("CartesianPoint", origin), w.share("Direction", axis), w.share("Direction", x))
}

func (w *ifcWriter) placement(parent ref, height float64) ref {
	return w.add("LocalPlacement", parent, w.axes(up.times(height), up, east))
}

// shape writes solids relative to their storey. A representation holds one kind of item, so next
// to a ball all are written as triangles.
func (w *ifcWriter) shape(s storey, solids []solid) ref {
	if len(solids) == 0 {
		return 0
	}
	kind, write := "SweptSolid", w.extrusion
	if slices.ContainsFunc(solids, func(s solid) bool { return s.ball }) {
		kind, write = "Tessellation", w.triangles
	}
	var items []any
	for _, body := range solids {
		body.from.z, body.to.z = body.from.z-s.elevation, body.to.z-s.elevation
		item := write(body)
		if m := body.material; m.name != "" {
			c := rgb(m.colour)
			shading := w.share("SurfaceStyleRendering", w.share("ColourRgb", nil, c.x, c.y, c.z), m.transparency, nil, nil, nil, nil, nil, nil, enum("NOTDEFINED"))
			w.add("StyledItem", item, list(w.share("SurfaceStyle", m.name, enum("BOTH"), list(shading))), nil)
		}
		items = append(items, item)
	}
	return w.add("ProductDefinitionShape", nil, nil, list(w.add("ShapeRepresentation", w.body, "Body", kind, items)))
}

func (w *ifcWriter) extrusion(s solid) ref {
	area, centre := enum("AREA"), w.share("Axis2Placement2D", w.share("CartesianPoint", list(0.0, 0.0)), nil)
	var outline ref
	switch {
	case s.round:
		outline = w.share("CircleProfileDef", area, s.name, centre, s.width/2)
	case s.web > 0:
		outline = w.share("IShapeProfileDef", area, s.name, centre, s.width, s.height, s.web, s.flange, nil, nil, nil)
	default:
		outline = w.share("RectangleProfileDef", area, s.name, centre, s.width, s.height)
	}
	sweep := s.to.sub(s.from)
	x, _ := across(sweep.unit())
	return w.add("ExtrudedAreaSolid", outline, w.axes(s.from, sweep.unit(), x), w.share("Direction", up), sweep.length())
}

func (w *ifcWriter) triangles(s solid) ref {
	var points, triangles []any
	numbers := map[string]int{}
	number := func(p vec) int {
		key := stepValue(p)
		if numbers[key] == 0 {
			points = append(points, p)
			numbers[key] = len(points)
		}
		return numbers[key]
	}
	for _, face := range slices.Concat(s.hulls()...) {
		for i := 2; i < len(face); i++ {
			triangles = append(triangles, list(number(face[0]), number(face[i-1]), number(face[i])))
		}
	}
	return w.add("TriangulatedFaceSet", w.add("CartesianPointList3D", points), nil, true, triangles, nil)
}
