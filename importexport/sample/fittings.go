package sample

import (
	"math"
	"strings"
)

func (b *building) slab(kind, name string, body box, m material) *element {
	size := body.size()
	return b.add("Slab", kind, name, body.of(m)).
		with("Pset_SlabCommon", "LoadBearing", true, "IsExternal", kind != "FLOOR").
		with("Qto_SlabBaseQuantities", "Width", measure{"Length", size.z}, "GrossArea", measure{"Area", size.x * size.y})
}

func (b *building) wall(name string, x0, x1, y0, y1 float64, m material) *element {
	body, kind := b.at(x0, x1, y0, y1, 0, clearHeight), "SOLIDWALL"
	if m == plaster {
		kind = "PARTITIONING"
	}
	size := body.size()
	wall := b.add("Wall", kind, name, body.of(m)).
		with("Pset_WallCommon", "Reference", m.name, "IsExternal", m != plaster, "LoadBearing", false).
		with("Qto_WallBaseQuantities", "Length", measure{"Length", max(size.x, size.y)}, "Width", measure{"Length", min(size.x, size.y)},
			"Height", measure{"Length", size.z}, "GrossVolume", measure{"Volume", body.volume()})
	if m == brick {
		room := b.at(-0.22, 18.22, -0.2, 11.2, 0, clearHeight)
		if size.x > size.y {
			room = room.grown(vec{y: 0.02})
		}
		lining, _ := room.shared(body.grown(vec{0.02, 0.02, 0}))
		wall.solids = append(wall.solids, lining.of(plaster))
	}
	if m != plaster {
		wall.with("Pset_WallCommon", "ThermalTransmittance", measure{"ThermalTransmittance", 0.18})
	}
	return wall
}

// inWall returns a box in the middle of a wall, given by its range along the wall and in height.
func (b *building) inWall(wall *element, from, to, low, high, thickness float64) box {
	body := wall.bounds()
	c := body.centre()
	if size := body.size(); size.x > size.y {
		return b.at(from, to, c.y-thickness/2, c.y+thickness/2, low, high)
	}
	return b.at(c.x-thickness/2, c.x+thickness/2, from, to, low, high)
}

// fill cuts an opening in the wall, and puts into it a frame with panes of the given material.
func (b *building) fill(wall *element, class, name string, from, to, low, high float64, panes int, frame, pane material) *element {
	const bar = 0.06
	solids := []solid{b.inWall(wall, from, to, high-bar, high, 0.1).of(frame)}
	bottom, thickness := low, 0.04
	if pane == glass {
		bottom, thickness = low+bar, 0.02
		solids = append(solids, b.inWall(wall, from, to, low, bottom, 0.1).of(frame))
	}
	step := (to - from - bar) / float64(panes)
	for i := range panes + 1 {
		at := from + float64(i)*step
		solids = append(solids, b.inWall(wall, at, at+bar, bottom, high-bar, 0.1).of(frame))
		if i < panes {
			solids = append(solids, b.inWall(wall, at+bar, at+step, bottom, high-bar, thickness).of(pane))
		}
	}
	e := b.add(class, strings.ToUpper(class), name, solids...).
		with("Pset_"+class+"Common", "IsExternal", pane == glass).
		with("Qto_"+class+"BaseQuantities", "Width", measure{"Length", to - from}, "Height", measure{"Length", high - low})
	hole, _ := wall.bounds().shared(b.inWall(wall, from, to, low, high, 1))
	wall.openings = append(wall.openings, opening{hole, e})
	return e
}

func (b *building) window(wall *element, name string, from, to, sill, head float64, panes int) {
	b.fill(wall, "Window", name, from, to, sill, head, panes, aluminium, glass).
		with("Pset_WindowCommon", "ThermalTransmittance", measure{"ThermalTransmittance", 0.9})
}

func (b *building) glazedDoor(wall *element, name string, from, to, head float64) {
	b.fill(wall, "Door", name, from, to, 0, head, 2, timber, glass).with("Pset_DoorCommon", "FireExit", true)
}

func (b *building) door(wall *element, name string, from, width float64) *element {
	return b.fill(wall, "Door", name, from, from+width, 0, 2.15, 1, aluminium, timber)
}

func (b *building) space(number, name string, x0, x1, y0, y1 float64) *element {
	body := b.at(x0, x1, y0, y1, 0, 2.7)
	e := b.add("Space", "SPACE", number, body.of(air)).
		with("Pset_SpaceCommon", "IsExternal", false).
		with("Qto_SpaceBaseQuantities", "Height", measure{"Length", 2.7}, "NetFloorArea", measure{"Area", (x1 - x0) * (y1 - y0)}, "NetVolume", measure{"Volume", body.volume()})
	e.longName = name
	return e
}

// table is a top on four legs, with chairs along its long sides.
func (b *building) table(name string, body box) {
	low, high := body.low, body.high
	solids := []solid{span(low.x, high.x, low.y, high.y, high.z-0.04, high.z).of(render)}
	for _, x := range []float64{low.x + 0.05, high.x - 0.1} {
		for _, y := range []float64{low.y + 0.05, high.y - 0.1} {
			solids = append(solids, span(x, x+0.05, y, y+0.05, low.z, high.z-0.04).of(aluminium))
		}
	}
	along, out := east, north
	if body.size().y > body.size().x {
		along, out = north, east
	}
	length := body.size().dot(along)
	seats := math.Floor(length / 1.05)
	for i := 0.5; i < seats; i++ {
		for _, side := range []float64{-1, 1} {
			c := body.centre().add(along.times(length * (i/seats - 0.5))).add(out.times(side * (body.size().dot(out)/2 + 0.12)))
			back := c.add(out.times(side * 0.2))
			solids = append(solids,
				span(c.x, c.x, c.y, c.y, low.z, low.z+0.4).grown(vec{0.04, 0.04, 0}).of(aluminium),
				span(c.x, c.x, c.y, c.y, low.z+0.4, low.z+0.47).grown(vec{0.22, 0.22, 0}).of(fabric),
				span(back.x, back.x, back.y, back.y, low.z+0.47, low.z+0.85).grown(along.times(0.22).add(out.times(0.02))).of(fabric))
		}
	}
	b.add("Furniture", "TABLE", name, solids...)
}

// balustrade is glass between posts, under a handrail, along a path.
func (b *building) balustrade(name string, height float64, path ...vec) {
	var solids []solid
	bar, top := profile{width: 0.045, height: 0.045}, up.times(height)
	for i, to := range path[1:] {
		from := path[i]
		bays := math.Ceil(to.sub(from).length() / 1.5)
		for post := float64(min(i, 1)); post <= bays; post++ {
			foot := from.towards(to, post/bays)
			solids = append(solids, bar.between(foot, foot.add(up.times(height-bar.height)), aluminium))
		}
		rail, middle := top.sub(up.times(bar.height/2)), top.times(0.5)
		solids = append(solids, bar.between(from.add(rail), to.add(rail), aluminium),
			profile{width: 0.012, height: height - 0.2}.between(from.add(middle), to.add(middle), glass))
	}
	b.add("Railing", "BALUSTRADE", name, solids...).with("Pset_RailingCommon", "Height", measure{"PositiveLength", height})
}

func (b *building) addStair() {
	const risers, rise, going, start = 20, 0.18, 0.28, 0.4
	stair := b.add("Stair", "STRAIGHT_RUN_STAIR", "Main stair").
		with("Pset_StairCommon", "RiserHeight", measure{"PositiveLength", rise}, "TreadLength", measure{"PositiveLength", going}, "RequiredHeadroom", measure{"PositiveLength", 2.1})
	var flight, railing []solid
	tread := func(i, y, above float64) vec { return vec{start + (i-0.5)*going, y, i*rise + above} }
	for i := 1.0; i < risers; i++ {
		flight = append(flight, span(start+(i-1)*going, start+i*going, 9.6, 10.7, i*rise-0.06, i*rise).of(timber))
		railing = append(railing, circle(0.02).between(tread(i, 9.57, 0), tread(i, 9.57, 0.95), aluminium))
	}
	for _, y := range []float64{9.57, 10.73} {
		flight = append(flight, profile{width: 0.05, height: 0.26}.between(tread(0.8, y, -0.04), tread(risers-0.8, y, -0.04), aluminium))
	}
	railing = append(railing, circle(0.045).between(tread(0.7, 9.57, 0.95), tread(risers-0.7, 9.57, 0.95), timber))
	b.add("StairFlight", "STRAIGHT", "Stair flight", flight...).whole = stair
	b.add("Railing", "HANDRAIL", "Stair handrail", railing...).whole = stair
}
