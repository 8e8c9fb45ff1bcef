package views

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/a-h/templ"

	"bcfhub/domain"
)

// drawing turns a floor's local metres into those of an SVG, where y runs down.
type drawing struct {
	*domain.FloorPlan
	// origin keeps the numbers small, since browsers draw in single precision.
	origin domain.Vector
	// view is the part that is shown at first, and pixel about how many metres one of its pixels has.
	view  domain.Box
	pixel float64
	// rooms have an outline. The largest come first, so that a cubicle lies on top of its open office.
	rooms []*domain.PlanRoom
}

// newDrawing fits the floor into a picture of about that many pixels across.
func newDrawing(plan *domain.FloorPlan, pixels float64) drawing {
	d, f := drawing{FloorPlan: plan, view: domain.EmptyBox()}, plan.Floor
	var points []domain.Position
	if f.Outline != nil {
		points = f.Outline.Straight().Positions()
	}
	d.rooms = slices.DeleteFunc(slices.Clone(f.Rooms), func(r *domain.PlanRoom) bool { return !r.Drawn() })
	slices.SortStableFunc(d.rooms, func(a, b *domain.PlanRoom) int { return cmp.Compare(b.Area, a.Area) })
	for _, r := range d.rooms {
		points = append(points, r.Corners()...)
	}
	for _, pin := range plan.Pins {
		if pin.Spot != nil && (len(plan.Pins) == 1 || f.Extent.Empty()) {
			points = append(points, domain.Position{pin.Spot.X, pin.Spot.Y})
		}
	}
	if points == nil {
		points = []domain.Position{{-10, -10}, {10, 10}}
	}
	d.origin = domain.Vector{X: math.Round(points[0][0]/1000) * 1000, Y: math.Round(points[0][1]/1000) * 1000}
	for _, p := range points {
		d.view = d.view.With(d.point(p.Vector()))
	}
	size := max(d.view.High.X-d.view.Low.X, d.view.High.Y-d.view.Low.Y)
	d.view, d.pixel = d.view.Grown(1+size*0.04), (2+size*1.08)/pixels
	return d
}

// around narrows the view of a large floor to the surroundings of a spot, which may be nil.
func (d drawing) around(spot *domain.Vector, pixels float64) drawing {
	const most = 40 // metres
	if spot != nil && d.pixel*pixels > most {
		d.view, d.pixel = domain.EmptyBox().With(d.point(*spot)).Grown(most/4), most/pixels
		d.rooms = slices.DeleteFunc(d.rooms, func(r *domain.PlanRoom) bool { return !r.Near(*spot, most) })
	}
	return d
}

func (d drawing) point(local domain.Vector) domain.Vector {
	p := domain.Vector{X: local.X - d.origin.X, Y: local.Y - d.origin.Y}.Turned(d.Floor.ViewAngle)
	return domain.Vector{X: p.X, Y: -p.Y}
}

func exact(n float64) string { return strconv.FormatFloat(n+0, 'f', -1, 64) }

func millimetric(numbers ...float64) string {
	texts := make([]string, len(numbers))
	for i, n := range numbers {
		texts[i] = exact(math.Round(n*1000) / 1000)
	}
	return strings.Join(texts, " ")
}

func (d drawing) xy(local domain.Vector) string {
	p := d.point(local)
	return millimetric(p.X, p.Y)
}

func (d drawing) at(local domain.Vector) string { return "translate(" + d.xy(local) + ")" }

// unscaled gives what is drawn in pixels its size where no script does.
func (d drawing) unscaled() string { return fmt.Sprintf("scale(%.5f)", d.pixel) }

func (d drawing) viewBox() string {
	return millimetric(d.view.Low.X, d.view.Low.Y, d.view.High.X-d.view.Low.X, d.view.High.Y-d.view.Low.Y)
}

// path draws the polygons of a geometry, which may be nil, with their arcs as arcs.
func (d drawing) path(g *domain.Geometry) string {
	var path strings.Builder
	for _, ring := range slices.Concat(g.Polygons()...) {
		arcs := map[int]domain.Arc{}
		for _, arc := range ring.Arcs {
			arcs[ring.Edge(arc)] = arc
		}
		for i, p := range ring.Points {
			if arc, bent := arcs[i-1]; bent {
				path.WriteString(d.arc(arc, ring.Points[i-1], p))
			} else if i == 0 {
				path.WriteString("M" + d.xy(p.Vector()))
			} else {
				path.WriteString("L" + d.xy(p.Vector()))
			}
		}
		path.WriteString("Z")
	}
	return path.String()
}

// arc goes in quarter turns at most. SVG works the centre out from the ends and the radius, which
// is unsteady near a half turn and impossible for a whole one.
func (d drawing) arc(arc domain.Arc, from, to domain.Position) (path string) {
	centre, sweep := arc.Center.Vector(), arc.Sweep(from, to)
	spoke := domain.Vector{X: from[0] - centre.X, Y: from[1] - centre.Y}
	radius, clockwise := math.Hypot(spoke.X, spoke.Y), 1
	if arc.Anticlockwise {
		clockwise = 0
	}
	pieces := max(1, int(math.Ceil(math.Abs(sweep)/(math.Pi/2)-0.01)))
	for i := 1; i <= pieces; i++ {
		end := to.Vector()
		if turned := spoke.Turned(sweep * float64(i) / float64(pieces)); i < pieces {
			end = domain.Vector{X: centre.X + turned.X, Y: centre.Y + turned.Y}
		}
		path += fmt.Sprintf("A%s 0 0 %d %s", millimetric(radius, radius), clockwise, d.xy(end))
	}
	return path
}

// matrix writes a map of the plane as SVG and DOMMatrix take it. It is measured about a point of
// the floor, so that it loses no digits far from zero.
func matrix(about domain.Vector, f func(domain.Vector) domain.Vector) []float64 {
	const step = 1024
	o, x, y := f(about), f(domain.Vector{X: about.X + step, Y: about.Y}), f(domain.Vector{X: about.X, Y: about.Y + step})
	a, b, c, d := (x.X-o.X)/step, (x.Y-o.Y)/step, (y.X-o.X)/step, (y.Y-o.Y)/step
	return []float64{a, b, c, d, o.X - a*about.X - c*about.Y, o.Y - b*about.X - d*about.Y}
}

// north turns the north arrow.
func (d drawing) north() string { return "rotate(" + millimetric(-d.Floor.ViewAngle*180/math.Pi) + ")" }

// roomLabel is a room's name, and how much room there is for it.
type roomLabel struct {
	*domain.PlanRoom
	at            string
	width, height float64
}

// labels keep clear of the pins where the room allows.
func (d drawing) labels() (labels []roomLabel) {
	var pins []domain.Vector
	for _, pin := range d.Pins {
		if pin.Spot != nil {
			pins = append(pins, *pin.Spot)
		}
	}
	for _, r := range d.rooms {
		box := domain.EmptyBox()
		for _, p := range r.Corners() {
			box = box.With(d.point(p.Vector()))
		}
		half := domain.Vector{X: d.pixel * textWidth(r.Name) / 2, Y: d.pixel * labelHeight / 2}
		labels = append(labels, roomLabel{r, d.at(r.ClearOf(pins, d.pixel*pinRadius, half, -d.Floor.ViewAngle)), box.High.X - box.Low.X, box.High.Y - box.Low.Y})
	}
	return labels
}

// Sizes in pixels.
const (
	labelHeight = 26
	pinRadius   = 14
)

func textWidth(text string) float64 { return 6.8*float64(len([]rune(text))) + 4 }

// need is the most metres to a pixel at which text fits the room. plan_view.ts hides it beyond that.
func (l roomLabel) need(text string) float64 {
	return min(l.width/textWidth(text), l.height/labelHeight)
}

// heat sorts a count of open topics into the legend's steps.
func heat(open int) string {
	return "heat-" + strconv.Itoa(min(open, 1)+min(open/3, 1)+min(open/6, 1))
}

// drawnPin is a pin with its way out of a crowd, in pixels.
type drawnPin struct {
	domain.PlanPin
	at, aside string
}

// pins spreads those on one spot around it, and draws the first, which is open and new, on top.
func (d drawing) pins() (pins []drawnPin) {
	const crowd = 0.4 // metres
	var spots []domain.Vector
	counts := map[int]int{}
	for _, pin := range d.Pins {
		if pin.Spot == nil {
			continue
		}
		i := slices.IndexFunc(spots, func(s domain.Vector) bool { return math.Hypot(s.X-pin.Spot.X, s.Y-pin.Spot.Y) < crowd })
		if i < 0 {
			i, spots = len(spots), append(spots, *pin.Spot)
		}
		// A sunflower's seeds: each is a pin's width from its neighbours.
		n := float64(counts[i])
		aside := domain.Vector{X: 17 * math.Sqrt(n+min(n, 1)*1.4)}.Turned(n * 2.39996)
		counts[i]++
		pins = append(pins, drawnPin{pin, d.at(spots[i]), fmt.Sprintf("translate(%.0f %.0f)", aside.X, aside.Y)})
	}
	slices.Reverse(pins)
	return pins
}

// cutJob is Job in static/src/viewer/plan.worker.ts, but for the token.
type cutJob struct {
	Project    string     `json:"project"`
	Models     []cutModel `json:"models"`
	Floor      float64    `json:"floor"`
	Height     float64    `json:"height"`
	Matrix     []float64  `json:"matrix"`
	Tessellate string     `json:"tessellator"`
	Wasm       string     `json:"wasm"`
	Store      bool       `json:"store"`
}

type cutModel struct {
	Revision int64  `json:"revision"`
	Name     string `json:"name"`
	Hash     string `json:"hash"`
}

// quickToTessellate is the bytes of IFC that are worth it for the walls of a plan that has its rooms.
const quickToTessellate = 30 << 20

// cut tells the page's script what to cut. It may tessellate models that have no mesh yet, unless
// the viewer is on the same page and does so.
func (d drawing) cut(ctx context.Context, tessellate bool) templ.Attributes {
	page, f := frame(ctx), d.Floor
	if !page.HasBundle || len(d.Models) == 0 {
		return nil
	}
	floor := f.Frame.ToModel(domain.Vector{X: d.origin.X, Y: d.origin.Y, Z: f.Elevation})
	job := cutJob{
		Project: here(ctx), Floor: floor.Z, Height: f.CutHeight(), Wasm: page.Asset("web-ifc.wasm"), Store: can(ctx, domain.Editor),
		Matrix: matrix(floor, func(p domain.Vector) domain.Vector { return d.point(f.Frame.ToLocal(p)) }),
	}
	var size int64
	for _, m := range d.Models {
		job.Models, size = append(job.Models, cutModel{m.Latest().ID, m.Name, m.Latest().PlainHash}), size+m.Latest().PlainSize
	}
	if tessellate && (size <= quickToTessellate || len(d.rooms) == 0) {
		job.Tessellate = page.Asset("tessellate.worker.js")
	}
	return templ.Attributes{"data-cut": domain.JSONText(job), "data-cutter": page.Asset("plan.worker.js")}
}
