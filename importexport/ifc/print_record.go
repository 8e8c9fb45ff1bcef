package ifc

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"strings"
)

// rule says how to record an entity. Those that have none are ordered, with numbers that are lengths.
type rule struct {
	form     form
	unitless bool
	skip     bool
}

var rules = func() map[string]rule {
	all := map[string]rule{}
	for r, keywords := range map[rule]string{
		{form: unordered}: `ClosedShell OpenShell ConnectedFaceSet Face AdvancedFace FaceSurface FacetedBrepWithVoids AdvancedBrepWithVoids
			FaceBasedSurfaceModel ShellBasedSurfaceModel GeometricSet GeometricCurveSet ArbitraryProfileDefWithVoids CompositeProfileDef`,
		{form: triangleSet}: "TriangulatedFaceSet", {form: faceSet}: "PolygonalFaceSet", {form: indexedFace}: "IndexedPolygonalFace IndexedPolygonalFaceWithVoids",
		{form: items}: "ShapeRepresentation TopologyRepresentation",
		{form: ring}:  "PolyLoop EdgeLoop", {form: shapeMap}: "RepresentationMap", {form: mappedItem}: "MappedItem",
		{form: productShape}: "ProductDefinitionShape", {form: cloud}: "CartesianPointList3D", {form: point3}: "CartesianPoint",
		{form: direction}: "Direction", {form: axes}: "Axis2Placement2D Axis2Placement3D", {form: placement}: "LocalPlacement",
		{form: shift, unitless: true}: "CartesianTransformationOperator3D",
		{form: label}:                 "Material ClassificationReference", {form: association}: "RelAssociatesMaterial RelAssociatesClassification",
		{form: ordered, unitless: true}: `CartesianTransformationOperator2D CartesianTransformationOperator2DnonUniform
			CartesianTransformationOperator3DnonUniform RevolvedAreaSolid RevolvedAreaSolidTapered TrimmedCurve BSplineCurveWithKnots
			RationalBSplineCurveWithKnots BSplineSurfaceWithKnots RationalBSplineSurfaceWithKnots`,
		{skip: true}: "StyledItem OwnerHistory GeometricRepresentationContext GeometricRepresentationSubContext PresentationLayerAssignment",
	} {
		for keyword := range strings.FieldsSeq(keywords) {
			all["IFC"+strings.ToUpper(keyword)] = r
		}
	}
	return all
}()

var sketches = []string{"axis", "box", "footprint", "annotation", "profile", "clearance", "cog", "lighting", "reference"}

// encode appends an instance's record to g.body.
func (g *graph) encode(id uint32, r rule, keyword, parameters []byte) form {
	switch r.form {
	case point3:
		p, dimensions := readTriple(parameters)
		g.putTriple(p.times(g.metre))
		if dimensions < 3 {
			return point2
		}
	case direction:
		d, _ := readTriple(parameters)
		g.putTriple(d.unit())
	case cloud:
		g.putCloud(parameters)
	case triangleSet, faceSet:
		g.putMesh(id, r.form, splitAttributes(parameters, 0))
	case indexedFace:
		g.putLoops(parameters)
	case axes, placement, shift:
		a := splitAttributes(parameters, 0)
		refs := a[:3]
		if string(keyword) == "IFCAXIS2PLACEMENT2D" {
			refs[1], refs[2] = nil, refs[1]
		} else if r.form == shift {
			if scale, given := a[3].number(); given && steps(scale, turnStep) != steps(1, turnStep) {
				g.putValues(id, r, keyword, parameters)
				return ordered
			}
			refs = append(refs, a[4])
		}
		for _, v := range refs {
			g.putRef(id, v.ref())
		}
	case label:
		a := splitAttributes(parameters, 0)
		if string(keyword) == "IFCMATERIAL" {
			g.body = append(g.body, a[0].name()...)
		} else {
			g.body = append(g.body, strings.TrimSpace(a[1].name()+" "+a[2].name())...)
		}
	case association:
		a := splitAttributes(parameters, 0)
		g.associations = append(g.associations, id)
		g.body = binary.LittleEndian.AppendUint64(g.body, hashBytes(keyword))
		g.putRef(id, a[5].ref())
		for related := range a[4].refs() {
			g.putRef(id, related)
		}
	default:
		if r.form == items {
			a := splitAttributes(parameters, 0)
			if g.putValues(id, r, keyword, a[3]); slices.Contains(sketches, strings.ToLower(a[1].name())) {
				return sketch
			}
		} else {
			g.putValues(id, r, keyword, parameters)
		}
		return max(r.form, ordered)
	}
	return r.form
}

func (g *graph) putRef(from, to uint32) { g.body = binary.AppendVarint(g.body, int64(to)-int64(from)) }

func (g *graph) putTriple(t triple) {
	for _, n := range t {
		g.body = binary.AppendVarint(g.body, int64(math.Round(max(-1e18, min(1e18, n/grain)))))
	}
}

// putValues hashes what an instance says itself, and lists what it refers to. Texts in geometry
// are names, and count as left out.
func (g *graph) putValues(id uint32, r rule, keyword, b []byte) {
	at := len(g.body)
	g.body = append(g.body, make([]byte, 8)...)
	hash, step := hashBytes(keyword), lengthStep/g.metre
	if r.unitless {
		step = turnStep
	}
	for i := 0; i < len(b); i++ {
		switch c := b[i]; {
		case c <= ' ':
		case c == '#':
			ref, rest := cutNumber(b[i+1:])
			g.putRef(id, ref)
			hash, i = mix(hash, '#'), len(b)-len(rest)-1
		case c == '\'':
			end := closingQuote(b, i)
			if hasPrefix(keyword, "IFCTEXTLITERAL") {
				hash = mix(hash, hashBytes(b[i:end]))
			}
			hash, i = mix(hash, '$'), end
		case c-'0' <= 9 || c == '-' || c == '+':
			whole, rest := cutNumber(b[i:])
			end := len(b) - len(rest)
			if end > i && (end == len(b) || b[end] == ',' || b[end] == ')') {
				hash = mix(hash, uint64(whole))
			} else {
				end = i + max(1, indexOfAny(b[i:], ',', ')'))
				n, _ := value(trim(b[i:end])).number()
				hash = mix(hash, steps(n, step))
			}
			i = end - 1
		default:
			hash = mix(hash, uint64(c|0x20))
		}
	}
	binary.LittleEndian.PutUint64(g.body[at:], hash)
}

func indexOfAny(b []byte, one, other byte) int {
	for i, c := range b {
		if c == one || c == other {
			return i
		}
	}
	return len(b)
}

// readTriple reads (x,y) or (x,y,z).
func readTriple(list []byte) (t triple, dimensions int) {
	list = list[bytes.IndexByte(list, '(')+1:]
	for ; dimensions < 3 && len(list) > 0; dimensions++ {
		end := indexOfAny(list, ',', ')')
		t[dimensions], _ = value(trim(list[:end])).number()
		t[dimensions] = max(-1e15, min(1e15, t[dimensions]))
		if end == len(list) || list[end] == ')' {
			return t, dimensions + 1
		}
		list = list[end+1:]
	}
	return t, dimensions
}
