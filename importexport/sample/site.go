package sample

import "fmt"

var (
	grass   = material{name: "Grass", colour: 0xAFC690}
	foliage = material{name: "Foliage", colour: 0x7FA869}
	bark    = material{name: "Bark", colour: 0x7A6350}
	paving  = material{name: "Paving", colour: 0xDFDACF}
)

func (b *building) addSite() {
	b.storey = outdoors
	lawn := b.add("GeographicElement", "TERRAIN", "Lawn", span(-6, 24.5, -7, 16, -0.45, -0.18).of(grass))
	lawn.openings = []opening{{box: span(-0.5, 18.5, -0.5, 11.5, -0.45, -0.18)}}
	b.add("CivilElement", "", "Paths",
		span(-6, 24.5, -7, -5, -0.18, -0.15).of(paving), span(0.2, 5.8, -5, -0.5, -0.18, -0.15).of(paving),
		span(18.5, 21, 5.2, 7, -0.18, -0.15).of(paving), span(19.6, 21, -5, 5.2, -0.18, -0.15).of(paving))
	b.add("Slab", "LANDING", "Entrance step", span(1.6, 4.4, -1.7, -0.5, -0.15, 0).of(concrete))
	b.add("GeographicElement", "NOTDEFINED", "Hedge", span(7, 17.4, -1.9, -1.2, -0.18, 0.35).of(foliage))
	for i, tree := range []vec{{-3.9, 2.2, 5.2}, {-3.8, 13.4, 6.2}, {22.3, 13.2, 5.6}, {15.6, 14.2, 6.4}} { // z is the height
		foot := vec{tree.x, tree.y, -0.18}
		crown := circle(tree.z*0.6).between(foot.add(up.times(tree.z*0.33)), foot.add(up.times(tree.z)), foliage)
		crown.ball = true
		b.add("GeographicElement", "NOTDEFINED", fmt.Sprintf("Tree %d", i+1), circle(0.22).between(foot, foot.add(up.times(tree.z*0.4)), bark), crown)
	}
}
