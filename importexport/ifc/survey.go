package ifc

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"bcfhub/domain"
)

// ReadSurvey finds a model's buildings, storeys and spaces, and a box for each element. It is a pass
// of its own, so that it can run beside Read, and leaves it to Read to refuse a faulty file.
func ReadSurvey(ctx context.Context, r io.ReaderAt, size int64, limits Limits) (_ *domain.Survey, err error) {
	text, err := open(r, size)
	if err != nil {
		return nil, err
	}
	s := &surveyor{
		shapes: shapes{placements: map[uint32]affine{}, mapped: map[uint32]domain.Box{}},
		ctx:    ctx, roots: map[string][]uint32{},
	}
	defer func() { err = errors.Join(err, s.close(), text.Close()) }()
	if err := s.scan(newScanner(text, limits.withDefaults())); err != nil {
		return nil, err
	}
	s.seal()
	s.budget = 32*s.size() + 16<<20
	slices.SortStableFunc(s.products, func(a, b product) int { return cmp.Compare(a.id, b.id) })
	assignment := s.first("PROJECT")[8].ref()
	s.metre, s.radian = s.units().assigned(assignment, "LENGTHUNIT"), s.units().assigned(assignment, "PLANEANGLEUNIT")
	s.relate()
	s.measure()
	s.result.Buildings = s.buildings()
	if s.budget < 0 {
		s.result.Warnings = append(s.result.Warnings, "The geometry refers to itself, or is too intricate to read to the end. Some rooms may lack their outline.")
	}
	return &s.result, ctx.Err()
}

// surveyor holds what one pass has kept.
type surveyor struct {
	shapes
	ctx      context.Context
	products []product // by id
	// roots lists the instances that nothing else leads to, by keyword.
	roots  map[string][]uint32
	levels map[int32]*level // by the storey's place among the products
	result domain.Survey
}

type product struct {
	id, placement, shape uint32
	// container and whole are places among the products, or -1.
	container, whole int32
	role             role
}

type role uint8

const (
	roleElement role = iota
	roleOther        // has a place, but is no part of a floor's outline
	roleSlab
	roleSpace
	roleStorey
	roleBuilding
	roleSite
)

var roles = map[string]role{
	"IfcSlab": roleSlab, "IfcSlabStandardCase": roleSlab, "IfcSpace": roleSpace, storeyClass: roleStorey, "IfcBuilding": roleBuilding,
	"IfcSite": roleSite, "IfcOpeningElement": roleOther, "IfcGeographicElement": roleOther, "IfcBuildingElementProxy": roleOther,
}

func (s *surveyor) scan(in *scanner) error {
	for n := 1; ; n++ {
		statement, err := in.next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if n%4096 == 0 {
			err = cmp.Or(err, s.ctx.Err(), s.err)
		}
		if err != nil || len(s.products) > in.limits.Elements {
			return err
		}
		if statement = trim(statement); len(statement) == 0 || statement[0] != '#' {
			continue
		}
		id, rest := cutNumber(statement[1:])
		rest = trimLeft(rest)
		if bracket := bytes.IndexByte(rest, '('); id != 0 && bracket > 0 && rest[len(rest)-1] == ')' {
			s.keep(id, trim(rest[1:bracket]), trim(rest[bracket+1:len(rest)-1]))
		}
	}
}

func (s *surveyor) keep(id uint32, keyword, parameters []byte) {
	if len(keyword) > 1 && keyword[1] >= 'a' {
		keyword = bytes.ToUpper(keyword)
	}
	if entity := shapeIndex[string(keyword)]; entity != 0 {
		if s.add(id, entity, parameters); entity < firstRoot {
			return
		}
		s.roots[shapeKeywords[entity]] = append(s.roots[shapeKeywords[entity]], id)
	}
	if len(parameters) < 24 || parameters[0] != '\'' || hasPrefix(keyword, "IFCPROP") {
		return
	}
	index, known := entityIndex[string(keyword)]
	e := entities[index]
	if e.kind == element || e.kind == spatial || e.kind == otherProduct || !known && isObject(keyword, parameters) && looksLikeProduct(keyword, parameters) {
		a := splitAttributes(parameters, 0)
		p := product{id: id, placement: a[5].ref(), shape: a[6].ref(), container: -1, whole: -1, role: roles[e.name]}
		if p.role == roleElement && e.kind != element {
			p.role = roleOther
		}
		s.products = append(s.products, p)
	}
}

func (s *surveyor) find(id uint32) int32 {
	if i, ok := slices.BinarySearchFunc(s.products, id, func(p product, id uint32) int { return cmp.Compare(p.id, id) }); ok {
		return int32(i)
	}
	return -1
}

func (s *surveyor) first(keyword string) attributes {
	if len(s.roots[keyword]) == 0 {
		return attributes{}
	}
	_, a := s.get(s.roots[keyword][0])
	return a
}

func (s *surveyor) units() unitFinder {
	return func(id uint32) (kind, attributes) {
		keyword, a := s.get(id)
		return entities[entityIndex["IFC"+keyword]].kind, a
	}
}

// relate gives each product a container: the spatial one, else its whole, else what it is an opening in or fills.
func (s *surveyor) relate() {
	for _, keyword := range []string{"RELCONTAINEDINSPATIALSTRUCTURE", "RELAGGREGATES", "RELNESTS", "RELVOIDSELEMENT", "RELFILLSELEMENT"} {
		for _, relation := range s.roots[keyword] {
			_, a := s.get(relation)
			if keyword == "RELCONTAINEDINSPATIALSTRUCTURE" {
				a[4], a[5] = a[5], a[4]
			}
			parent := s.find(a[4].ref())
			for id := range a[5].refs() {
				i := s.find(id)
				if i < 0 || parent < 0 {
					continue
				}
				if p := &s.products[i]; p.container < 0 {
					p.container = parent
				}
				if (keyword == "RELAGGREGATES" || keyword == "RELNESTS") && s.products[parent].role < roleSpace {
					s.products[i].whole = parent
				}
			}
		}
	}
}

// above returns the nearest of a product and its containers that has one of the roles, or -1.
func (s *surveyor) above(i int32, wanted ...role) int32 {
	for depth := 0; i >= 0 && depth < maxShapeDepth; i, depth = s.products[i].container, depth+1 {
		if slices.Contains(wanted, s.products[i].role) {
			return i
		}
	}
	return -1
}

// measure finds every product's box and place, and adds it to its storey.
func (s *surveyor) measure() {
	elements, ids := make([]domain.Whereabouts, len(s.products)), map[int32]string{-1: ""}
	s.levels = map[int32]*level{}
	for i, p := range s.products {
		place := s.above(int32(i), roleSpace, roleStorey)
		if _, known := ids[place]; !known {
			ids[place], _, _ = s.names(place)
		}
		elements[i] = domain.Whereabouts{StepID: int64(p.id), Place: ids[place], Box: domain.EmptyBox()}
		if p.shape == 0 || p.role > roleSpace || s.budget < 0 || s.ctx.Err() != nil {
			continue
		}
		placement, placed := s.placement(p.placement, 0)
		own := s.boxOfAll(s.representation(p.shape, "Body", "Box", ""), 0)
		box := placement.box(own)
		if !placed || box.Empty() || !(vec{box.Low.X, box.Low.Y, box.Low.Z}).sane() || !(vec{box.High.X, box.High.Y, box.High.Z}).sane() {
			continue
		}
		// A file without storeys is often all proxies.
		if elements[i].Box = box; p.role != roleOther || len(s.roots["BUILDINGSTOREY"]) == 0 {
			s.level(s.above(int32(i), roleStorey)).add(int32(i), p.role, placement.corners(own), box)
		}
	}
	// A stair or an assembly has no shape but that of its parts.
	for i, p := range s.products {
		for depth := 0; p.whole >= 0 && depth < maxNesting; p, depth = s.products[p.whole], depth+1 {
			elements[p.whole].Box = elements[p.whole].Box.Union(elements[i].Box)
		}
	}
	s.result.Elements = elements
}
