package sample

import (
	"fmt"
	"math"
)

var (
	supplyAir  = material{name: "Supply air", colour: 0x8EC3DD}
	heatFlow   = material{name: "Heating flow", colour: 0xD9825B}
	heatReturn = material{name: "Heating return", colour: 0x7C8FD1}
	waste      = material{name: "Waste water", colour: 0x9A8468}
	tray       = material{name: "Cable tray", colour: 0xD9C36A}
	casing     = material{name: "Galvanised steel", colour: 0xDCE1E5}
	solarCell  = material{name: "Solar cell", colour: 0x2F4A73}

	mainDuct = profile{width: 0.6, height: 0.3}
)

func (b *building) addServices() {
	b.discipline, b.storey = services, groundFloor
	b.duct("Supply riser, lower", profile{width: 0.6, height: 0.4}, b.point(11.4, 7.6, 2.6), b.point(11.4, 7.6, 6.2))
	b.duct("Supply duct from riser G", mainDuct, b.point(11.4, 7.4, 2.75), b.point(11.4, 6.4, 2.75))
	b.duct("Supply main G", mainDuct, b.point(6.6, 6.1, 2.75), b.point(17.6, 6.1, 2.75))
	b.duct("Studio branch", circle(0.25), b.point(7.4, 5.8, 2.77), b.point(7.4, 2.5, 2.77))
	b.duct("Studio duct", circle(0.4), b.point(7, 2.5, 2.89), b.point(16.8, 2.5, 2.89))
	for i, x := range []float64{8.3, 10.4, 13.6, 16.2} {
		b.diffuser(fmt.Sprintf("Studio diffuser %d", i+1), b.point(x, 2.5, 2.72))
	}
	b.branch("Meeting room", 1, 14, 6.4, 9.2)
	b.branch("Meeting room", 2, 16.4, 6.4, 9.2)

	b.add("Tank", "STORAGE", "Buffer tank", circle(0.9).between(b.point(10.3, 9.6, 0), b.point(10.3, 9.6, 1.9), casing))
	b.pipe("Heating flow", 0.06, heatFlow, b.point(10.2, 9.6, 1.9), b.point(10.2, 9.6, 2.3), b.point(10.2, 5, 2.3), b.point(14.7, 5, 2.3), b.point(14.7, 5, 0.8))
	b.pipe("Heating return", 0.06, heatReturn, b.point(10.4, 9.6, 1.9), b.point(10.4, 9.6, 2.46), b.point(10.4, 5, 2.46), b.point(14.9, 5, 2.46), b.point(14.9, 5, 0.8))
	b.add("SpaceHeater", "RADIATOR", "Studio radiator", b.at(13.2, 15, 4.94, 5.06, 0.2, 0.8).of(casing))
	b.pipe("Soil pipe", 0.11, waste, b.point(9, 10.2, 4), b.point(9, 10.2, -0.75), b.point(9, 10.65, -0.75), b.point(15, 10.65, -0.75), b.point(15, 15.5, -0.75))

	b.storey = firstFloor
	b.duct("Supply riser, upper", profile{width: 0.6, height: 0.4}, b.point(11.4, 7.6, 2.6), b.point(11.4, 7.6, 4.5))
	b.duct("Supply duct from riser 1", mainDuct, b.point(11.4, 7.4, 2.75), b.point(11.4, 6.4, 2.75))
	b.duct("Supply main 1", mainDuct, b.point(1, 6.1, 2.75), b.point(11.7, 6.1, 2.75))
	b.branch("Office", 1, 1.6, 5.8, 2.4)
	b.branch("Office", 2, 4.2, 5.8, 2.4)
	b.branch("Boardroom", 1, 8.2, 5.8, 2.4)
	b.add("CableCarrierSegment", "CABLETRAYSEGMENT", "Cable tray 1",
		b.at(5.05, 5.35, 0.6, 9, 2.76, 2.77).of(tray), b.at(5.05, 5.06, 0.6, 9, 2.77, 2.84).of(tray), b.at(5.34, 5.35, 0.6, 9, 2.77, 2.84).of(tray))

	b.storey = roofLevel
	b.add("UnitaryEquipment", "AIRHANDLER", "Air handling unit", b.at(7.4, 10.7, 6.9, 8.3, 0.2, 1.5).of(casing),
		b.at(7.6, 7.8, 6.9, 8.3, 0, 0.2).of(aluminium), b.at(10.3, 10.5, 6.9, 8.3, 0, 0.2).of(aluminium),
		circle(0.9).between(b.point(8.3, 7.6, 1.5), b.point(8.3, 7.6, 1.62), aluminium)).
		with("Equipment data", "Operating weight", measure{"Mass", 1450}, "Air flow", measure{"VolumetricFlowRate", 1.1})
	b.duct("Supply duct from unit", profile{width: 0.4, height: 0.5}, b.point(10.7, 7.6, 0.65), b.point(11.1, 7.6, 0.65))
	for row, y := range []float64{1.2, 3.6, 9.3} {
		var panels []solid
		for x := 1.1; x < 11.2; x += 1.1 {
			panels = append(panels, profile{width: 1.04, height: 0.04}.between(b.point(x, y-0.75, 0.12), b.point(x, y+0.75, 0.5), solarCell),
				b.at(x-0.03, x+0.03, y+0.6, y+0.66, 0, 0.44).of(casing))
		}
		b.add("SolarDevice", "SOLARPANEL", fmt.Sprintf("Solar row %d", row+1), panels...)
	}
}

func (b *building) duct(name string, p profile, from, to vec) {
	size := fmt.Sprintf("%.0f × %.0f", p.width*1000, p.height*1000)
	if p.round {
		size = fmt.Sprintf("Ø%.0f", p.width*1000)
	}
	b.add("DuctSegment", "RIGIDSEGMENT", name, p.between(from, to, supplyAir)).
		with("Pset_DuctSegmentTypeCommon", "Reference", size).
		with("Qto_DuctSegmentBaseQuantities", "Length", measure{"Length", to.sub(from).length()})
}

// branch leads from a main duct to a diffuser.
func (b *building) branch(room string, number int, x, from, to float64) {
	b.duct(fmt.Sprintf("%s branch %d", room, number), circle(0.2), b.point(x, from, 2.77), b.point(x, to+math.Copysign(0.15, to-from), 2.77))
	b.diffuser(fmt.Sprintf("%s diffuser %d", room, number), b.point(x, to, 2.7))
}

func (b *building) diffuser(name string, top vec) {
	low := top.sub(up.times(0.16))
	b.add("AirTerminal", "DIFFUSER", name, circle(0.16).between(low, top, supplyAir), circle(0.48).between(low.sub(up.times(0.04)), low, casing)).
		with("Equipment data", "Air flow", measure{"VolumetricFlowRate", 0.05})
}

// pipe adds a numbered segment for each leg of the path. The legs overlap to close the corners.
func (b *building) pipe(name string, diameter float64, m material, path ...vec) {
	for i, to := range path[1:] {
		beyond := to.sub(path[i]).unit().times(diameter / 2)
		b.add("PipeSegment", "RIGIDSEGMENT", fmt.Sprintf("%s %d", name, i+1), circle(diameter).between(path[i], to.add(beyond), m)).
			with("Pset_PipeSegmentTypeCommon", "NominalDiameter", measure{"PositiveLength", diameter}).
			with("Qto_PipeSegmentBaseQuantities", "Length", measure{"Length", to.sub(path[i]).length()})
	}
}
