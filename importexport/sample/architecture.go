package sample

import "fmt"

var (
	brick     = material{name: "Brick", colour: 0xB4694E}
	render    = material{name: "White render", colour: 0xF3F0E9}
	plaster   = material{name: "Plasterboard", colour: 0xEDEAE3}
	concrete  = material{name: "Concrete", colour: 0xCFCDC8}
	timber    = material{name: "Larch", colour: 0xCFA068}
	aluminium = material{name: "Dark aluminium", colour: 0x3D444C}
	membrane  = material{name: "Roof membrane", colour: 0xB9BDC0}
	glass     = material{name: "Glass", colour: 0x8DB9D3, transparency: 0.55}
	air       = material{name: "Space", colour: 0x8FC1E8, transparency: 0.7}
	fabric    = material{name: "Fabric", colour: 0x4F7F8B}
)

// addArchitecture lays out an office on a frame of 18 by 11 metres. The first floor covers two of
// its three bays, and the third is a terrace.
func (b *building) addArchitecture() {
	b.discipline = architecture
	b.addSite()
	b.addGroundFloor()
	b.addFirstFloor()
	b.addRoof()
}

// zones group the rooms, by their numbers.
var zones = []struct {
	name  string
	rooms []string
}{
	{"Circulation", []string{"0.01", "0.03", "1.01", "1.04"}},
	{"Workplaces", []string{"0.02", "0.06", "1.02", "1.03"}},
	{"Service core", []string{"0.04", "0.05", "1.05", "1.06"}},
}

func (b *building) addGroundFloor() {
	b.storey = groundFloor
	b.slab("BASESLAB", "Ground slab", b.at(-0.5, 18.5, -0.5, 11.5, -0.3, 0), concrete)

	south := b.wall("Wall, south G", -0.5, 18.5, -0.5, -0.22, brick)
	b.window(south, "Window G.01", 0.4, 1.9, 0, 2.8, 1)
	b.glazedDoor(south, "Entrance door", 2.1, 3.9, 2.8)
	b.window(south, "Window G.02", 4.1, 5.6, 0, 2.8, 1)
	b.window(south, "Window G.03", 6.8, 11.4, 0.45, 2.8, 4)
	b.window(south, "Window G.04", 12.8, 17.4, 0.45, 2.8, 4)
	eastern := b.wall("Wall, east G", 18.22, 18.5, -0.22, 11.22, brick)
	b.window(eastern, "Window G.05", 0.8, 4.2, 0.45, 2.8, 3)
	b.glazedDoor(eastern, "Garden door", 5.45, 6.75, 2.8)
	b.window(eastern, "Window G.06", 7.8, 10.2, 0.45, 2.8, 2)
	northern := b.wall("Wall, north G", -0.5, 18.5, 11.22, 11.5, brick)
	b.window(northern, "Window G.07", 13, 17.2, 0.9, 2.8, 4)
	b.window(northern, "Window G.08", 7, 8, 1.8, 2.8, 1)
	western := b.wall("Wall, west G", -0.5, -0.22, -0.22, 11.22, brick)
	b.window(western, "Window G.09", 0.9, 4.1, 0.45, 2.8, 3)
	b.window(western, "Window G.10", 6, 9.2, 0.45, 2.8, 3)

	b.wall("Wall, lobby to studio", 6.2, 6.32, -0.2, 5.2, plaster)
	b.wall("Wall, lobby to WC", 6.2, 6.32, 7.02, 11.2, plaster)
	b.wall("Wall, WC to plant room", 8.5, 8.62, 7.02, 11.2, plaster)
	b.wall("Wall, plant room to meeting room", 12.2, 12.32, 7.02, 11.2, plaster).with("Pset_WallCommon", "FireRating", "EI 60")
	studio := b.wall("Wall, corridor south G", 6.2, 18.2, 5.2, 5.32, plaster)
	b.door(studio, "Studio door, west", 8, 1)
	b.door(studio, "Studio door, east", 15.6, 1)
	corridor := b.wall("Wall, corridor north G", 6.2, 18.2, 6.9, 7.02, plaster).with("Pset_WallCommon", "FireRating", "EI 60")
	b.door(corridor, "Accessible WC door", 7, 0.76).with("Pset_DoorCommon", "FireRating", "EI 30", "HandicapAccessible", true)
	b.door(corridor, "Plant room door", 8.9, 0.9)
	b.door(corridor, "Meeting room door", 12.8, 1).with("Pset_DoorCommon", "FireRating", "EI 30")

	b.space("0.01", "Lobby", -0.2, 6.2, -0.2, 11.2)
	b.space("0.02", "Studio", 6.32, 18.2, -0.2, 5.2)
	b.space("0.03", "Corridor", 6.2, 18.2, 5.32, 6.9)
	b.space("0.04", "Accessible WC", 6.32, 8.5, 7.02, 11.2)
	b.space("0.05", "Plant room", 8.62, 12.2, 7.02, 11.2)
	b.space("0.06", "Meeting room", 12.32, 18.2, 7.02, 11.2).with("Pset_SpaceCommon", "NetPlannedArea", measure{"Area", 30})

	b.addStair()
	b.add("Furniture", "DESK", "Reception desk", b.at(1.2, 4.2, 6, 6.7, 0, 1.05).of(timber))
	for i, x := range []float64{8.4, 11, 13.6, 16.2} {
		b.table(fmt.Sprintf("Studio desk %d", i+1), b.at(x-0.6, x+0.6, 0.8, 3.4, 0, 0.74))
	}
	b.table("Meeting table", b.at(13.6, 16.9, 8.6, 9.8, 0, 0.74))
}

func (b *building) addFirstFloor() {
	b.storey = firstFloor
	floor := b.slab("FLOOR", "First floor slab", b.at(-0.6, 18.6, -0.6, 11.6, -0.25, 0), concrete)
	floor.openings = append(floor.openings, opening{box: b.at(0.4, 5.72, 9.5, 10.8, -0.25, 0)})
	b.slab("ROOF", "Entrance canopy", b.at(0.2, 5.8, -2.6, -0.6, -0.25, -0.07), aluminium)

	south := b.wall("Wall, south 1", -0.5, 12.5, -0.5, -0.2, render)
	b.window(south, "Window 1.01", 0.4, 5.6, 0.75, 2.8, 4)
	b.window(south, "Window 1.02", 6.8, 11.4, 0.75, 2.8, 4)
	eastern := b.wall("Wall, east 1", 12.2, 12.5, -0.2, 11.2, render)
	b.window(eastern, "Window 1.03", 0.8, 4.2, 0.1, 2.8, 3)
	b.glazedDoor(eastern, "Terrace door", 5.45, 6.75, 2.8)
	b.window(eastern, "Window 1.04", 8.4, 10.4, 0.9, 2.8, 2)
	b.window(b.wall("Wall, north 1", -0.5, 12.5, 11.2, 11.5, render), "Window 1.05", 0.6, 5.4, 0.75, 2.8, 4)
	western := b.wall("Wall, west 1", -0.5, -0.2, -0.2, 11.2, render)
	b.window(western, "Window 1.06", 0.9, 4.1, 0.75, 2.8, 3)
	b.window(western, "Window 1.07", 6, 9.2, 0.75, 2.8, 3)
	var fins []solid
	for x := 0.37; x < 5.7; x += 0.4 {
		fins = append(fins, b.at(x, x+0.06, -0.8, -0.52, 0, clearHeight).of(timber))
	}
	b.add("ShadingDevice", "JALOUSIE", "Larch fins", fins...)

	b.wall("Wall, office to boardroom", 6.2, 6.32, -0.2, 5.2, plaster)
	b.wall("Wall, gallery to WC", 7.4, 7.52, 7.02, 11.2, plaster)
	b.wall("Wall, WC to kitchen", 9.5, 9.62, 7.02, 11.2, plaster)
	offices := b.wall("Wall, corridor south 1", -0.2, 12.2, 5.2, 5.32, plaster)
	b.door(offices, "Office door", 3.4, 1)
	b.door(offices, "Boardroom door", 6.8, 1)
	corridor := b.wall("Wall, corridor north 1", 7.4, 12.2, 6.9, 7.02, plaster)
	b.door(corridor, "WC door", 7.8, 0.9)
	b.door(corridor, "Kitchen door", 9.8, 0.9)

	b.space("1.01", "Gallery", -0.2, 7.4, 5.32, 11.2)
	b.space("1.02", "Office", -0.2, 6.2, -0.2, 5.2)
	b.space("1.03", "Boardroom", 6.32, 12.2, -0.2, 5.2)
	b.space("1.04", "Corridor", 7.4, 12.2, 5.32, 6.9)
	b.space("1.05", "WC", 7.52, 9.5, 7.02, 11.2)
	b.space("1.06", "Kitchen", 9.62, 12.2, 7.02, 11.2)

	b.table("Office desk 1", b.at(1, 2.2, 0.8, 3.4, 0, 0.74))
	b.table("Office desk 2", b.at(3.8, 5, 0.8, 3.4, 0, 0.74))
	b.table("Boardroom table", b.at(7.5, 11, 1.8, 3, 0, 0.74))
	b.balustrade("Gallery balustrade", 1.1, b.point(0.3, 10.8, 0), b.point(0.3, 9.42, 0), b.point(5.7, 9.42, 0))
	b.addTerrace()
}

func (b *building) addTerrace() {
	b.space("1.07", "Terrace", 12.5, 18.3, -0.3, 11.3).sets[0].properties[0].value = true // IsExternal
	b.add("Covering", "FLOORING", "Terrace deck", b.at(12.5, 18.3, -0.3, 11.3, 0, 0.05).of(material{name: "Decking", colour: 0xC8B092}))
	b.balustrade("Terrace balustrade", 0.9, b.point(12.5, -0.42, 0), b.point(18.42, -0.42, 0), b.point(18.42, 11.42, 0), b.point(12.5, 11.42, 0))
	pergola := []solid{b.at(16.9, 17.04, 0.3, 5, 2.75, 2.95).of(timber)}
	for _, y := range []float64{0.5, 4.66} {
		pergola = append(pergola, b.at(16.9, 17.04, y, y+0.14, 0.05, 2.75).of(timber))
	}
	for y := 0.4; y < 5; y += 0.4 {
		pergola = append(pergola, b.at(12.5, 17.4, y, y+0.06, 2.95, 3.13).of(timber))
	}
	b.add("ShadingDevice", "AWNING", "Pergola", pergola...)
	b.table("Terrace table", b.at(14.2, 15.2, 1.6, 3.8, 0.05, 0.79))
	b.add("Furniture", "NOTDEFINED", "Planter", b.at(13.2, 17.7, 10.2, 10.9, 0.05, 0.5).of(aluminium), b.at(13.28, 17.62, 10.28, 10.82, 0.5, 0.85).of(foliage))
}

func (b *building) addRoof() {
	b.storey = roofLevel
	roof := b.add("Roof", "FLAT_ROOF", "Flat roof").with("Pset_RoofCommon", "IsExternal", true, "ThermalTransmittance", measure{"ThermalTransmittance", 0.13})
	b.slab("ROOF", "Roof slab", b.at(-0.9, 12.9, -0.9, 11.9, -0.25, 0), membrane).whole = roof
	var edge []solid
	for _, piece := range b.at(-1, 13, -1, 12, -0.25, 0.1).without(b.at(-0.9, 12.9, -0.9, 11.9, -1, 1)) {
		edge = append(edge, piece.of(aluminium))
	}
	b.add("Covering", "MOLDING", "Roof edge", edge...).whole = roof
}
