package sample

import (
	"slices"
	"time"
)

// Revisions returns the next files of two models, as of the day before now. They fix some topics,
// touch others without fixing them, and lack one fix that was promised.
func Revisions(now time.Time) []Model {
	b, date := revisedBuilding(), now.UTC().Truncate(24*time.Hour).Add(-7*time.Hour)
	var models []Model
	for _, discipline := range []string{services, structure} {
		name := projectName + " " + discipline + ".ifc"
		models = append(models, Model{name, discipline, b.ifcFile(discipline, name, date)})
	}
	return models
}

func revisedBuilding() *building {
	b := newBuilding()
	b.discipline, b.storey = services, groundFloor
	b.remove("Heating flow 1", "Heating flow 2", "Heating flow 3", "Heating flow 4",
		"Heating return 1", "Heating return 2", "Heating return 3", "Heating return 4", "Studio radiator")
	b.pipe("Heating flow", 0.06, heatFlow, b.point(10.2, 9.6, 1.9), b.point(10.2, 9.6, 2.3), b.point(10.2, 4.75, 2.3), b.point(14.7, 4.75, 2.3), b.point(14.7, 4.75, 0.8))
	b.pipe("Heating return", 0.06, heatReturn, b.point(10.4, 9.6, 1.9), b.point(10.4, 9.6, 2.46), b.point(10.4, 4.75, 2.46), b.point(14.9, 4.75, 2.46), b.point(14.9, 4.75, 0.8))
	b.add("SpaceHeater", "RADIATOR", "Studio radiator", b.at(13.2, 15, 4.69, 4.81, 0.2, 0.8).of(casing))
	// The stack clears its beam now, but the drain still meets the footing.
	b.remove("Soil pipe 1", "Soil pipe 2", "Soil pipe 3", "Soil pipe 4")
	b.pipe("Soil pipe", 0.11, waste, b.point(9.3, 10.2, 4), b.point(9.3, 10.2, -0.75), b.point(9.3, 10.65, -0.75), b.point(15, 10.65, -0.75), b.point(15, 15.5, -0.75))

	b.storey = firstFloor
	path, run := [][2]float64{{0.6, 2.79}, {5.2, 2.79}, {5.6, 3.02}, {6.6, 3.02}, {7, 2.79}, {9, 2.79}}, b.find("Cable tray 1")
	run.solids = nil
	for i, to := range path[1:] {
		run.solids = append(run.solids, profile{width: 0.3, height: 0.06}.between(b.point(5.2, path[i][0], path[i][1]), b.point(5.2, to[0], to[1]), tray))
	}
	b.branch("Boardroom", 2, 10.4, 5.8, 2.4)
	first := b.find("Boardroom diffuser 1")
	first.sets = nil
	first.with("Equipment data", "Air flow", measure{"VolumetricFlowRate", 0.04})

	b.remove("Brace A1-2, falling")
	return b
}

func (b *building) remove(names ...string) {
	for _, name := range names {
		gone := b.find(name)
		b.elements = slices.DeleteFunc(b.elements, func(e *element) bool { return e == gone })
	}
}
