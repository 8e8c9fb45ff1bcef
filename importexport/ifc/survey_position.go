package ifc

import (
	"cmp"
	"math"
	"regexp"
	"strconv"

	"bcfhub/domain"
)

const degree = math.Pi / 180

// building reads a building and its site. A storey in no building, -1, gets one made up.
func (s *surveyor) building(i int32) domain.SurveyedBuilding {
	site, placement := s.above(i, roleSite), s.placementOf(i)
	id, name, longName := s.names(i)
	siteID, siteName, siteLongName := s.names(site)
	project := s.first("PROJECT")
	b := domain.SurveyedBuilding{
		ID: cmp.Or(id, placeID(project[0]), "building"), Name: cmp.Or(name, longName, project[2].name()), SiteName: cmp.Or(siteName, siteLongName),
		Frame: domain.ModelFrame{Offset: placement.origin.vector(), Rotation: s.trueNorth(project)}, Axis: math.Atan2(placement.x[1], placement.x[0]),
	}
	b.SiteID = cmp.Or(siteID, b.ID)
	siteOrigin := s.placementOf(site).origin
	if b.SitePoint = s.sitePoint(site); b.SitePoint != nil {
		b.Point = domain.ModelFrame{Offset: siteOrigin.vector(), Rotation: b.Frame.Rotation}.OnEarth(b.SitePoint, b.Frame.Offset)
	}
	// A map conversion is set on purpose, while a site's latitude is often the tool's default.
	conversion := s.first("MAPCONVERSION")
	if x, y := conversion[5].real(), conversion[6].real(); x != 0 || y != 0 {
		b.Frame.Rotation = -math.Atan2(y, x) / degree
	}
	if point := s.onMap(conversion, placement.origin); point != nil {
		ahead := s.onMap(conversion, placement.origin.plus(100, vec{1, 0, 0}))
		if ahead != nil {
			b.Point, b.SitePoint, b.Frame.Rotation = point, s.onMap(conversion, siteOrigin), -domain.Bearing(point, ahead)
		}
	}
	return b
}

// trueNorth gives the rotation of a domain.ModelFrame.
func (s *surveyor) trueNorth(project attributes) float64 {
	for id := range project[7].some() {
		if _, context := s.get(id); context[5].ref() != 0 {
			north := s.point(context[5]).unit(vec{0, 1, 0})
			return math.Atan2(-north[0], north[1]) / degree
		}
	}
	return 0
}

func (s *surveyor) sitePoint(site int32) domain.Position {
	if site < 0 {
		return nil
	}
	_, rest := s.raw(s.products[site].id)
	for range 9 {
		_, rest = cutValue(rest)
	}
	a := splitAttributes(rest, 0)
	point := domain.Position{compoundAngle(a[1]), compoundAngle(a[0]), a[2].real() * s.metre}
	if point[0] == 0 && point[1] == 0 || !point.OnEarth() || !(vec{point[2]}).sane() {
		return nil
	}
	return point
}

// compoundAngle reads degrees, minutes, seconds and millionths. All should have one sign, but some
// writers give it only to the first.
func compoundAngle(list value) (degrees float64) {
	parts, sign, i := [...]float64{1, 60, 3600, 3600e6}, 1.0, 0
	for item := range list.items() {
		if i == len(parts) {
			break
		} else if item.real() < 0 {
			sign = -1
		}
		degrees, i = degrees+math.Abs(item.real())/parts[i], i+1
	}
	return sign * math.Round(degrees*1e10) / 1e10
}

// utmCode matches the UTM zones of WGS84, north and south, and of ETRS89.
var utmCode = regexp.MustCompile(`EPSG:\s*(326|327|258)(\d\d)\b`)

// onMap puts a point of the model on earth by an IfcMapConversion. It is nil for any map but UTM.
func (s *surveyor) onMap(conversion attributes, p vec) domain.Position {
	_, crs := s.get(conversion[1].ref())
	code := utmCode.FindStringSubmatch(crs[0].name())
	if code == nil {
		return nil
	}
	// Without a unit of its own the map has the project's, but many writers mean metres all the same.
	unit := s.units().factor(crs[6].ref(), 0)
	if crs[6].ref() == 0 && conversion[2].real() > 1e6 {
		unit = s.metre
	}
	turned := p.vector().Turned(math.Atan2(conversion[6].real(), conversion[5].real()))
	// Scale may convert units as well as hold the grid's factor. Only the factor is wanted.
	scale := 1.0
	if n := conversion[7].real(); n > 0 {
		if factor := n / math.Pow10(int(math.Round(math.Log10(n)))); math.Abs(factor-1) < 0.002 {
			scale = factor
		}
	}
	zone, _ := strconv.Atoi(code[2]) // two digits
	point := domain.FromUTM(zone, code[1] == "327", conversion[2].real()*unit+scale*turned.X, conversion[3].real()*unit+scale*turned.Y)
	if height := conversion[4].real()*unit + p[2]; point != nil && (vec{height}).sane() {
		return append(point, math.Round(height*1e4)/1e4)
	}
	return nil
}
