package sample

// reviews are the topics that no clash test would find.
var reviews = []story{
	{
		title:       "Approve the facade materials",
		description: "Red brick on the ground floor, white render above, larch for the fins and the pergola. Samples are in the site office.",
		kind:        "Request", status: "In Progress", priority: "Normal", author: architect, assignee: client,
		labels: names("Architecture"), age: 20, due: 10,
		view: view{eye: vec{28.5, -20, 10}, target: vec{9.4, 4.2, 2.5}, fieldOfView: 30},
		replies: []reply{
			{author: client, text: "We like the brick. Will the larch stay this colour?"},
			{author: architect, text: "Untreated it turns grey in two or three years. Oiled it keeps its colour, but needs a new coat every other year. Here it is from the street.",
				view: &view{eye: vec{-5.5, -15.5, 1.7}, target: vec{6, 2, 3.4}, fieldOfView: 38}},
		},
	},
	{
		title:       "Only 1.3 m of headroom on the main stair",
		description: "Secondary beam A.5 crosses the stairwell above the tenth tread. The stair needs 2.1 m.",
		kind:        "Issue", status: "Open", priority: "Critical", author: architect, assignee: engineer,
		labels: names("Architecture", "Structure"), age: 17, due: 2,
		view: view{
			eye: vec{-1.6, 2.6, 2.4}, target: vec{3.2, 10.1, 2.2}, fieldOfView: 38, red: names("Beam A.5/23-G"), amber: names("Stair flight"),
			cuts: []plane{southOf(8.6), westOf(-0.15)}, hidden: planting, lines: dimension(vec{3, 9.8, 1.8}, vec{3, 9.8, 3.11}, vec{x: 0.12}),
		},
		replies: []reply{{author: engineer, text: "The well was not in the model that we framed from. I will stop the beam at a trimmer along its edge."}},
	},
	{
		title:       "Bracing crosses the lobby window",
		description: "The cross brace on grid A stands right behind window G.09. Can it move to a wall without windows?",
		kind:        "Issue", status: "In Progress", priority: "Normal", author: architect, assignee: engineer,
		labels: names("Architecture", "Structure"), age: 11, due: 7,
		view: view{eye: vec{5.6, 4.2, 1.6}, target: vec{0, 2.2, 1.55}, red: names("Brace A1-2, rising", "Brace A1-2, falling")},
		replies: []reply{
			{author: engineer, text: "Every bay on grid A has a window. A portal frame would do it, for about 600 kg more steel."},
			{author: client, text: "We do not mind seeing the brace if it is slim and well made."},
		},
	},
	{
		title:       "Terrace balustrade is too low",
		description: "It stands 850 mm above the deck. At this height above the ground it must be 1100 mm.",
		kind:        "Issue", status: "Open", priority: "High", author: coordinator, assignee: architect,
		labels: names("Architecture"), age: 7, due: 4,
		view: view{eye: vec{25, -6, 8.6}, target: vec{15.8, 3.6, 3.9}, fieldOfView: 38, red: names("Terrace balustrade")},
	},
	{
		title:       "Meeting room is 5 m² smaller than the brief",
		description: "Room 0.06 has 24.6 m², and the brief asks for 30 m². The plant room next to it has space to spare.",
		kind:        "Issue", status: "Open", priority: "Normal", author: client, assignee: architect,
		labels: names("Architecture"), age: 8, due: 14,
		view: view{
			eye: vec{9, 5.5, 30}, target: vec{9, 5.5, 0}, scale: 14.5,
			red: names("0.06"), green: names("0.05"),
			cuts: []plane{above(1.2)}},
		replies: []reply{{author: mechanical, text: "We can give up 1.3 m of the plant room if the riser moves with the wall."}},
	},
	{
		title:       "Accessible WC door is too narrow",
		description: "The opening is 760 mm wide, which leaves 640 mm clear. A wheelchair needs 900 mm.",
		kind:        "Issue", status: "Open", priority: "High", author: coordinator, assignee: architect,
		labels: names("Accessibility", "Architecture"), age: 10, due: -3,
		view: view{
			eye: vec{3.6, 3.2, 1.6}, target: vec{7.2, 7, 1.35}, fieldOfView: 40, selected: names("Accessible WC door"),
			hidden: named("Wall, lobby to studio", "Wall, corridor south G", "Column B2-G", "Studio door"),
			lines:  dimension(vec{7, 6.85, 1.1}, vec{7.76, 6.85, 1.1}, vec{z: 0.08}),
		},
	},
	{
		title:       "Plant room door has no fire rating",
		description: "FireRating is missing from Pset_DoorCommon. The other two doors in this wall have one.",
		kind:        "Issue", status: "Open", priority: "Normal", author: fireSafety, assignee: architect,
		labels: names("Fire safety", "Model quality"), age: 6, due: 12,
		view: view{
			eye: vec{14.4, -2.4, 10.4}, target: vec{10.6, 7, 0.8}, fieldOfView: 30, hidden: planting, red: names("Plant room door"), green: names("Accessible WC door", "Meeting room door"),
			cuts: []plane{above(2.25)},
		},
	},
	{
		title:       "Can the roof carry the air handling unit?",
		description: "The unit weighs 1450 kg in operation and stands on two rails, one on either side of beam B.5.",
		kind:        "Request", status: "Closed", priority: "Normal", author: mechanical, assignee: engineer,
		labels: names("Mechanical", "Structure"), age: 12,
		view: view{
			eye: vec{16.5, 0.5, 13}, target: vec{8.8, 7.4, 7.2}, fieldOfView: 38,
			selected: names("Air handling unit"), amber: names("Beam B.5/23-1"),
			ghosted: names("Roof slab"),
		},
		replies: []reply{
			{author: engineer, text: "Yes. The roof was designed for 2000 kg of plant in that bay."},
			{author: mechanical, text: "Thank you. Closing."},
		},
	},
	{
		title:       "Solar panels stand in the shade of the unit",
		description: "The air handling unit shades the east end of the third row for most of the winter.",
		kind:        "Remark", status: "Open", priority: "Low", author: electrical, assignee: mechanical,
		labels: names("Electrical"), age: 13,
		view: view{eye: vec{18, 16.5, 13.5}, target: vec{7.6, 7.6, 7}, fieldOfView: 36, amber: names("Solar row 3")},
	},
	{
		title:       "Entrance has a step and no ramp",
		description: "The path lies 150 mm below the floor. Raise it at 1 in 20, or add a ramp beside the step.",
		kind:        "Issue", status: "In Progress", priority: "High", author: client, assignee: architect,
		labels: names("Accessibility", "Architecture"), age: 14, due: 9,
		view:    view{eye: vec{7.4, -8.4, 2}, target: vec{3, -0.8, 1.5}, red: names("Entrance step")},
		replies: []reply{{author: architect, text: "There is 3.3 m between the step and the pavement, so the path itself can rise. No ramp is needed."}},
	},
	{
		title:       "Corridor ceiling cannot be higher than 2.25 m",
		description: "The heating pipes cross the corridor below the supply main. The finishes schedule assumes a ceiling at 2.50 m.",
		kind:        "Issue", status: "Open", priority: "Normal", author: architect,
		labels: names("Architecture", "Mechanical"), age: 3,
		view: view{
			eye: vec{30, 5.5, 3.9}, target: vec{0, 5.5, 3.9}, scale: 11.5, red: names("Heating flow 2", "Heating return 2"), amber: names("Supply main G"),
			cuts: []plane{eastOf(10.8)}, lines: dimension(vec{10.7, 6.1, 0}, vec{10.7, 6.1, 2.27}, vec{y: 0.15}),
		},
	},
	{
		title:       "Boardroom has one diffuser for six people",
		description: "It supplies 50 l/s. Six people and the sun on that facade need about 100 l/s, so the room needs a second branch.",
		kind:        "Issue", status: "Open", priority: "Normal", author: coordinator, assignee: mechanical,
		labels: names("Mechanical"), age: 5, due: 18,
		view: view{
			eye: vec{13.4, -5.4, 15.4}, target: vec{8.4, 3, 4.8}, fieldOfView: 32,
			selected: names("Boardroom diffuser 1", "Boardroom branch 1"),
			hidden:   either(theRoof, classes("Beam")),
		},
	},
	{
		title:       "Should the boardroom have fins too?",
		description: "The office is shaded by larch fins, but the boardroom beside it faces south with none.",
		kind:        "Request", status: "Closed", priority: "Low", author: mechanical, assignee: architect,
		labels: names("Architecture"), age: 9,
		view:    view{eye: vec{13.5, -11.5, 6.2}, target: vec{6.6, -0.4, 4.6}, fieldOfView: 36, selected: names("Window 1.02")},
		replies: []reply{{author: architect, text: "The client wants the view. It gets solar control glass and an outside blind instead."}},
	},
	{
		title:       "Steel frame is ready for review",
		description: "Columns are HEB 200, main beams IPE 400 and secondary beams IPE 240. Please check your openings against it.",
		kind:        "Remark", status: "Closed", priority: "Normal", author: engineer, assignee: coordinator,
		labels: names("Structure"), age: 16,
		view: view{
			eye: vec{25, -15, 13}, target: vec{9.4, 5, 1.4}, fieldOfView: 34,
			hidden: func(e *element) bool { return e.discipline != structure && e.kind != "BASESLAB" },
		},
		replies: []reply{{author: coordinator, text: "Checked against architecture and services. Each finding has its own topic."}},
	},
}
