package sample

// clashes are the topics about elements that really overlap in the models.
var clashes = []story{
	{
		title:       "Studio duct runs through the beam on grid C",
		description: "The Ø400 supply duct overlaps the IPE 400 by 140 mm. It clears the secondary beams on either side.",
		kind:        "Clash", status: "In Progress", priority: "Critical", author: coordinator, assignee: mechanical,
		labels: names("Mechanical", "Structure"), age: 18, due: 3, clash: [2]string{"Studio duct", "Beam C/12-G"},
		view: view{
			eye: vec{18.6, -6.2, 8.4}, target: vec{11.9, 2.9, 2.1}, fieldOfView: 34,
			hidden: either(aboveGroundFloor, planting),
			cuts:   []plane{southOf(0.4), above(3.4)}},
		replies: []reply{
			{author: mechanical, text: "Could we have a web opening? Lowering the duct leaves 2.4 m under the diffusers."},
			{author: engineer, text: "Not for Ø400 in a beam that is 400 deep. I can allow two Ø220 holes at mid-depth, 600 apart."},
			{author: mechanical, text: "Two Ø200 would be too noisy for a studio. I will feed the east half from its own branch off the corridor main, so nothing has to cross grid C. This section shows how little room there is.",
				view: &view{
					eye: vec{22, 2.6, 1.9}, target: vec{12, 2.6, 1.9}, scale: 5,
					red: names("Studio duct"), amber: names("Beam C/12-G"),
					cuts: []plane{eastOf(12.9)},
				}},
		},
	},
	{
		title:       "No slab opening for the supply riser",
		description: "The 600 × 400 riser from the plant room passes the first floor slab, which has no opening there. The roof slab has one.",
		kind:        "Clash", status: "Open", priority: "High", author: mechanical, assignee: architect,
		labels: names("Architecture", "Mechanical"), age: 2, due: 5, clash: [2]string{"Supply riser, lower", "First floor slab"},
		view:    view{eye: vec{18.6, -1.4, 7}, target: vec{10, 8, 3.7}, fieldOfView: 40, cuts: []plane{southOf(7.3), eastOf(11.85)}},
		replies: []reply{{author: engineer, text: "An opening of 700 × 500 needs no trimmer if it stays 200 from the beam on grid C."}},
	},
	{
		title:       "Soil pipe drops through a secondary beam",
		description: "The stack from the first floor WC is centred on beam B.5. Moving it 300 mm to the east clears the flange.",
		kind:        "Clash", status: "Open", priority: "High", author: coordinator, assignee: mechanical,
		labels: names("Plumbing", "Structure"), age: 9, due: -2, clash: [2]string{"Soil pipe 1", "Beam B.5/23-G"},
		view: view{
			eye: vec{14.2, 15.6, 6.6}, target: vec{9, 9.8, 2.4}, fieldOfView: 32,
			hidden: either(aboveGroundFloor, planting),
			cuts:   []plane{northOf(10.8)}},
		replies: []reply{
			{author: architect, text: "The WC can move with it. There is room up to the kitchen wall."},
			{author: coordinator, text: "This is still in the latest model, and the steel order closes next week."},
		},
	},
	{
		title:       "Heating pipes pass through column C2",
		description: "Flow and return both run on grid line 2, so they meet the column on their way to the studio radiator.",
		kind:        "Clash", status: "Resolved", priority: "Normal", author: coordinator, assignee: mechanical,
		labels: names("Plumbing", "Structure"), age: 12, due: 1, clash: [2]string{"Heating flow 3", "Column C2-G"},
		view:    view{eye: vec{16.6, 0.3, 1.6}, target: vec{12.2, 5, 1.75}, fieldOfView: 40, red: names("Heating return 3")},
		replies: []reply{{author: mechanical, text: "Both moved 250 mm to the south in our model. It will be in the next upload, so please check it then."}},
	},
	{
		title:       "Duct crosses the fire wall without opening or damper",
		description: "The plant room wall is EI 60. The duct from the riser needs a framed opening and a fire damper that can be reached from the corridor.",
		kind:        "Clash", status: "Open", priority: "Critical", author: fireSafety, assignee: mechanical,
		labels: names("Fire safety", "Mechanical"), age: 6, due: -1, clash: [2]string{"Supply duct from riser G", "Wall, corridor north G"},
		view: view{
			eye: vec{16, 0.8, 7}, target: vec{11.4, 6.9, 2.2}, fieldOfView: 32,
			hidden: either(aboveGroundFloor, planting, classes("Beam"), named("Supply main G", "Studio branch")),
			cuts:   []plane{southOf(5.5), above(3.4)}},
		replies: []reply{
			{author: mechanical, text: "The damper needs an opening of 700 × 400. Can the wall be framed for that?"},
			{author: architect, text: "Yes, with double studs. Send me the position and I will cut it."},
		},
	},
	{
		title:       "Cable tray hits the first floor supply main",
		description: "The tray crosses the gallery at +2.76, and the duct takes up +2.60 to +2.90.",
		kind:        "Clash", status: "In Progress", priority: "Normal", author: coordinator, assignee: electrical,
		labels: names("Electrical", "Mechanical"), age: 5, due: 8, clash: [2]string{"Cable tray 1", "Supply main 1"},
		view:    view{eye: vec{0.2, 12.4, 11.6}, target: vec{5.2, 5.8, 5.8}, fieldOfView: 34, hidden: either(theRoof, classes("Beam"))},
		replies: []reply{{author: electrical, text: "There is 450 mm between the duct and the slab. I will lift the tray over it."}},
	},
	{
		title:       "Drain runs through footing C3",
		description: "The drain under the ground slab cuts through the pad at mid-depth. It should leave the building between two footings.",
		kind:        "Clash", status: "Open", priority: "High", author: engineer, assignee: mechanical,
		labels: names("Plumbing", "Structure"), age: 1, due: 6, clash: [2]string{"Soil pipe 3", "Footing C3"},
		view: view{
			eye: vec{16.4, 18.4, 2.6}, target: vec{11.6, 10.6, 0.4}, fieldOfView: 36,
			ghosted: names("Lawn", "Ground slab"),
			hidden:  either(planting, named("Wall, north G", "Window G.07", "Window G.08")),
		},
	},
	{
		title:       "Column B1 is modelled twice on the first floor",
		description: "A second HEB 200 stands 100 mm off the grid, inside the first. It would be counted in the steel take-off.",
		kind:        "Clash", status: "Resolved", priority: "Low", author: coordinator, assignee: engineer,
		labels: names("Structure", "Model quality"), age: 15, clash: [2]string{"Column B1-1 (copy)", "Column B1-1"},
		view: view{
			eye: vec{0.2, -7.4, 8.4}, target: vec{6, 0.4, 4.9}, fieldOfView: 36,
			hidden: either(theRoof, func(e *element) bool {
				return e.storey == firstFloor && e.discipline == architecture && e.class != "Slab"
			}),
		},
		replies: []reply{{author: engineer, text: "Left over from an option that we tried. It will be gone from the next export."}},
	},
}
