package ifc

import (
	"bytes"
	"iter"
	"strings"

	"bcfhub/domain"
)

const (
	maxShapeDepth = 64
	// sampled is how many of a list's faces, points or items make its box. A box only has to put a
	// topic in the right room, and reading every face would take longer than the whole index.
	sampled = 16
)

// shapeKeywords are the entities that a survey looks up, without IFC. Entry 0 is for none.
var shapeKeywords = append([]string{""}, strings.Fields(`
	CARTESIANPOINT DIRECTION AXIS2PLACEMENT2D AXIS2PLACEMENT3D LOCALPLACEMENT CARTESIANPOINTLIST2D CARTESIANPOINTLIST3D
	CARTESIANTRANSFORMATIONOPERATOR2D CARTESIANTRANSFORMATIONOPERATOR2DNONUNIFORM
	CARTESIANTRANSFORMATIONOPERATOR3D CARTESIANTRANSFORMATIONOPERATOR3DNONUNIFORM
	PRODUCTDEFINITIONSHAPE SHAPEREPRESENTATION MAPPEDITEM REPRESENTATIONMAP BOUNDINGBOX BLOCK CSGSOLID
	BOOLEANRESULT BOOLEANCLIPPINGRESULT EXTRUDEDAREASOLID EXTRUDEDAREASOLIDTAPERED REVOLVEDAREASOLID SWEPTDISKSOLID
	FACETEDBREP FACETEDBREPWITHVOIDS ADVANCEDBREP SHELLBASEDSURFACEMODEL FACEBASEDSURFACEMODEL CLOSEDSHELL OPENSHELL
	CONNECTEDFACESET FACE ADVANCEDFACE FACEBOUND FACEOUTERBOUND POLYLOOP EDGELOOP ORIENTEDEDGE EDGECURVE VERTEXPOINT
	TRIANGULATEDFACESET POLYGONALFACESET INDEXEDPOLYGONALFACE INDEXEDPOLYGONALFACEWITHVOIDS
	GEOMETRICSET GEOMETRICCURVESET POLYLINE INDEXEDPOLYCURVE COMPOSITECURVE COMPOSITECURVESEGMENT TRIMMEDCURVE CIRCLE
	ARBITRARYCLOSEDPROFILEDEF ARBITRARYPROFILEDEFWITHVOIDS DERIVEDPROFILEDEF RECTANGLEPROFILEDEF RECTANGLEHOLLOWPROFILEDEF
	ROUNDEDRECTANGLEPROFILEDEF CIRCLEPROFILEDEF CIRCLEHOLLOWPROFILEDEF ISHAPEPROFILEDEF LSHAPEPROFILEDEF TSHAPEPROFILEDEF
	USHAPEPROFILEDEF CSHAPEPROFILEDEF ZSHAPEPROFILEDEF
	UNITASSIGNMENT SIUNIT CONVERSIONBASEDUNIT CONVERSIONBASEDUNITWITHOFFSET MEASUREWITHUNIT
	GEOMETRICREPRESENTATIONCONTEXT PROJECTEDCRS
	PROJECT SITE BUILDING BUILDINGSTOREY SPACE ZONE MAPCONVERSION
	RELCONTAINEDINSPATIALSTRUCTURE RELAGGREGATES RELNESTS RELVOIDSELEMENT RELFILLSELEMENT RELASSIGNSTOGROUP`)...)

var shapeIndex = func() map[string]byte {
	index := map[string]byte{}
	for i, keyword := range shapeKeywords {
		index["IFC"+keyword] = byte(i)
	}
	return index
}()

// firstRoot begins the entities that are looked for by kind, and not through a reference.
var firstRoot = shapeIndex["IFCPROJECT"]

// shapes works out boxes and footprints. It cuts no openings, and takes a boolean result for its
// first operand.
type shapes struct {
	spool
	// metre and radian are in one of the file's units of length and of angle.
	metre, radian float64
	// budget is the bytes that may still be read. It ends a file whose references go round in circles
	// or fan out without end.
	budget     int64
	united     int
	placements map[uint32]affine
	mapped     map[uint32]domain.Box
}

func (s *shapes) raw(id uint32) (keyword string, parameters value) {
	if id == 0 {
		return "", nil
	}
	entity, text := s.spool.get(id)
	// Places keep their names, whatever becomes of their shapes.
	if s.budget -= int64(len(text)) + 16; s.budget < 0 && entity < firstRoot {
		return "", nil
	}
	return shapeKeywords[entity], text
}

func (s *shapes) get(id uint32) (keyword string, a attributes) {
	keyword, parameters := s.raw(id)
	return keyword, splitAttributes(parameters, 0)
}

// some yields about sampled of a value's references, evenly spread.
func (v value) some() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		step, i := 1+bytes.Count(v, []byte("#"))/(sampled+1), 0
		for id := range v.refs() {
			if i++; (i-1)%step == 0 && !yield(id) {
				return
			}
		}
	}
}

// representation returns the items of a product's first representation with one of the
// identifiers, which are in order of preference. "" stands for any.
func (s *shapes) representation(shape uint32, identifiers ...string) value {
	_, product := s.get(shape)
	var items value
	best := len(identifiers)
	for id := range product[2].some() {
		_, a := s.get(id)
		for rank, wanted := range identifiers[:best] {
			if wanted == "" || strings.EqualFold(string(bytes.Trim(a[1], "'")), wanted) {
				items, best = a[3], rank
				break
			}
		}
		if best == 0 {
			break
		}
	}
	return items
}

// boxOfAll is the box of the items that a value refers to, in their own coordinates.
func (s *shapes) boxOfAll(items value, depth int) domain.Box {
	box := domain.EmptyBox()
	for id := range items.some() {
		box = box.Union(s.box(id, depth+1))
	}
	return box
}

func (s *shapes) box(id uint32, depth int) domain.Box {
	box := domain.EmptyBox()
	if depth > maxShapeDepth {
		return box
	}
	keyword, parameters := s.raw(id)
	switch keyword {
	case "CARTESIANPOINT":
		return box.With(coordinates(parameters).vector())
	case "CARTESIANPOINTLIST2D", "CARTESIANPOINTLIST3D":
		return boxOfList(parameters)
	case "POLYLOOP", "FACEOUTERBOUND", "FACE", "CLOSEDSHELL", "OPENSHELL", "CONNECTEDFACESET", "FACETEDBREP", "FACETEDBREPWITHVOIDS",
		"SHELLBASEDSURFACEMODEL", "FACEBASEDSURFACEMODEL", "ADVANCEDBREP", "ADVANCEDFACE", "FACEBOUND", "EDGELOOP", "ORIENTEDEDGE",
		"EDGECURVE", "VERTEXPOINT", "POLYLINE", "GEOMETRICSET", "GEOMETRICCURVESET", "CSGSOLID":
		return s.boxOfAll(parameters, depth)
	case "TRIANGULATEDFACESET", "POLYGONALFACESET":
		return s.box(parameters.ref(), depth+1)
	case "":
		return box
	}
	return s.boxOfSolid(id, keyword, splitAttributes(parameters, 0), depth)
}

func (s *shapes) boxOfSolid(id uint32, keyword string, a attributes, depth int) domain.Box {
	box := domain.EmptyBox()
	switch keyword {
	case "EXTRUDEDAREASOLID", "EXTRUDEDAREASOLIDTAPERED", "REVOLVEDAREASOLID":
		position, sweep := s.axes(a[1]), vec{}
		if keyword != "REVOLVEDAREASOLID" {
			sweep = position.direction(sweep.plus(a[3].real(), s.point(a[2]).unit(vec{0, 0, 1})))
		}
		if rings := s.profile(a[0].ref(), depth); rings != nil {
			for _, v := range moved(rings[0], position) {
				box = box.With(v.at.vector()).With(v.at.plus(1, sweep).vector())
			}
		}
	case "SWEPTDISKSOLID":
		return s.box(a[0].ref(), depth+1).Grown(a[1].real())
	case "INDEXEDPOLYCURVE", "COMPOSITECURVE", "TRIMMEDCURVE":
		for _, v := range s.curve(id, depth) {
			box = box.With(v.at.vector())
		}
	case "BOOLEANRESULT", "BOOLEANCLIPPINGRESULT":
		return s.box(s.firstOperand(a), depth+1)
	case "BOUNDINGBOX":
		corner := s.point(a[0])
		return box.With(corner.vector()).With(corner.plus(1, vec{a[1].real(), a[2].real(), a[3].real()}).vector())
	case "BLOCK":
		return s.axes(a[0]).box(box.With(domain.Vector{}).With(vec{a[1].real(), a[2].real(), a[3].real()}.vector()))
	case "MAPPEDITEM":
		inner, known := s.mapped[a[0].ref()]
		if !known {
			origin, items := s.representationMap(a[0])
			inner = origin.box(s.boxOfAll(items, depth))
			remember(s.mapped, a[0].ref(), inner)
		}
		return s.operator(a[1]).box(inner)
	}
	return box
}

// firstOperand goes down a chain of boolean results, which has a link for every bolt hole.
func (s *shapes) firstOperand(a attributes) uint32 {
	for range 1000 {
		keyword, inner := s.get(a[1].ref())
		if !strings.HasPrefix(keyword, "BOOLEAN") {
			return a[1].ref()
		}
		a = inner
	}
	return 0
}

func (s *shapes) representationMap(ref value) (origin affine, items value) {
	_, source := s.get(ref.ref())
	_, representation := s.get(source[1].ref())
	return s.axes(source[0]), representation[3]
}

// boxOfList reads an IfcCartesianPointList at even steps through its text.
func boxOfList(list value) domain.Box {
	box, step := domain.EmptyBox(), len(list)/(8*sampled)
	for at := 1; at < len(list); {
		start := at + indexOrEnd(list[at:], '(')
		end := start + indexOrEnd(list[start:], ')')
		if end == len(list) {
			break
		}
		box, at = box.With(coordinates(list[start:end+1]).vector()), max(end, at+step)
	}
	return box
}
