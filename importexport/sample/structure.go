package sample

import (
	"cmp"
	"fmt"
)

var (
	steel  = material{name: "Painted steel", colour: 0x74879C}
	heb200 = profile{name: "HEB 200", width: 0.2, height: 0.2, web: 0.009, flange: 0.015}
	ipe400 = profile{name: "IPE 400", width: 0.18, height: 0.4, web: 0.0086, flange: 0.0135}
	ipe240 = profile{name: "IPE 240", width: 0.12, height: 0.24, web: 0.0062, flange: 0.0098}
)

// Grid lines A to D are a bay apart from west to east. Lines 1 to 3 run from south to north.
const bay = 6.0

var gridRows = []float64{0, 5, 11}

func (b *building) addStructure() {
	b.discipline, b.storey = structure, groundFloor
	for i, line := range "ABCD" {
		for j, y := range gridRows {
			x := float64(i) * bay
			b.add("Footing", "PAD_FOOTING", fmt.Sprintf("Footing %c%d", line, j+1), span(x-0.7, x+0.7, y-0.7, y+0.7, -1.1, -0.45).of(concrete),
				span(x-0.2, x+0.2, y-0.2, y+0.2, -0.45, -0.3).of(concrete)).with("Pset_FootingCommon", "LoadBearing", true)
		}
	}
	b.frame("ABCD", "G")
	b.member("Member", "BRACE", "Brace A1-2, rising", circle(0.09), b.point(0, 0.14, 0.1), b.point(0, 4.86, 2.88))
	b.member("Member", "BRACE", "Brace A1-2, falling", circle(0.09), b.point(0, 0.14, 2.88), b.point(0, 4.86, 0.1))
	b.storey = firstFloor
	b.frame("ABC", "1")
	b.member("Column", "COLUMN", "Column B1-1 (copy)", heb200, b.point(bay-0.09, 0.04, -0.25), b.point(bay-0.09, 0.04, clearHeight))
}

// frame adds a storey's columns and the beams that they carry.
func (b *building) frame(lines, level string) {
	beam := func(name string, p profile, x0, y0, x1, y1 float64) {
		z := clearHeight - p.height/2
		b.member("Beam", "BEAM", "Beam "+name+"-"+level, p, b.point(x0, y0, z), b.point(x1, y1, z))
	}
	foot := -0.25 // a column stands on the one below, or on its footing
	if b.storey == groundFloor {
		foot = -0.3
	}
	for i, line := range lines {
		x, last := float64(i)*bay, i == len(lines)-1
		for j, y := range gridRows {
			b.member("Column", "COLUMN", fmt.Sprintf("Column %c%d-%s", line, j+1, level), heb200, b.point(x, y, foot), b.point(x, y, clearHeight))
			if !last {
				beam(fmt.Sprintf("%d/%c%c", j+1, line, line+1), ipe400, x+0.1, y, x+bay-0.1, y)
			}
			if j == 0 {
				continue
			}
			beam(fmt.Sprintf("%c/%d%d", line, j, j+1), ipe400, x, gridRows[j-1]+0.1, x, y-0.1)
			if !last {
				beam(fmt.Sprintf("%c.5/%d%d", line, j, j+1), ipe240, x+bay/2, gridRows[j-1]+0.09, x+bay/2, y-0.09)
			}
		}
	}
}

func (b *building) member(class, kind, name string, p profile, from, to vec) {
	b.add(class, kind, name, p.between(from, to, steel)).
		with("Pset_"+class+"Common", "Reference", cmp.Or(p.name, "CHS 90"), "LoadBearing", true, "FireRating", "R 60").
		with("Qto_"+class+"BaseQuantities", "Length", measure{"Length", to.sub(from).length()})
}
