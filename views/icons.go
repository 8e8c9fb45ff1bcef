package views

import "github.com/a-h/templ"

// Icon draws one of icons. It is decoration: the text beside it carries the meaning.
func Icon(name string) templ.Component {
	return templ.Raw(`<svg class="icon" viewBox="0 0 16 16" aria-hidden="true"><path d="` + icons[name] + `"></path></svg>`)
}

// icons are stroked paths on a 16 by 16 grid. A page's file may add its own in init.
var icons = map[string]string{
	"list":     "M5.5 4h8M5.5 8h8M5.5 12h8M2.5 4h.01M2.5 8h.01M2.5 12h.01",
	"cube":     "M8 1.5l5.5 3.2v6.6L8 14.5l-5.5-3.2V4.7zM2.5 4.7L8 8l5.5-3.3M8 8v6.5",
	"layers":   "M8 2l6 3-6 3-6-3zM2 8l6 3 6-3M2 11l6 3 6-3",
	"exchange": "M5 13V3M2.5 5.5L5 3l2.5 2.5M11 3v10M8.5 10.5L11 13l2.5-2.5",
	"sliders":  "M2 5h6M11 5h3M2 11h3M8 11h6M9.5 3v4M6.5 9v4",
	"user":     "M8 2.5a2.7 2.7 0 110 5.4 2.7 2.7 0 010-5.4zM3 14c0-2.5 2.2-3.8 5-3.8s5 1.3 5 3.8",
	"users":    "M6 3a2.3 2.3 0 110 4.6A2.3 2.3 0 016 3zM1.5 13.5C1.5 11 3.5 10 6 10s4.5 1 4.5 3.5M11 3.2a2.3 2.3 0 010 4.2M12.5 10.4c1.3.5 2 1.5 2 3.1",
	"key":      "M5 8a3 3 0 110 6 3 3 0 010-6zM7.2 8.8L13.5 2.5M11 5l2 2",
	"plug":     "M6 1.5V5M10 1.5V5M4 5h8v2.5a4 4 0 01-8 0zM8 11.5v3",
	"plus":     "M8 3v10M3 8h10",
	"close":    "M4 4l8 8M12 4l-8 8",
	"check":    "M3 8.5l3.2 3.2L13 4.5",
	"down":     "M4.5 6.5L8 10l3.5-3.5",
	"up":       "M4.5 9.5L8 6l3.5 3.5",
	"left":     "M9.5 4.5L6 8l3.5 3.5",
	"right":    "M6.5 4.5L10 8l-3.5 3.5",
	"search":   "M7 2.5a4.5 4.5 0 110 9 4.5 4.5 0 010-9zM10.3 10.3L14 14",
	"upload":   "M8 10.5v-8M5 5.5l3-3 3 3M2.5 10.5v3h11v-3",
	"download": "M8 2.5v8M5 7.5l3 3 3-3M2.5 10.5v3h11v-3",
	"comment":  "M2.5 3h11v8H7l-3 2.5V11H2.5z",
	"image":    "M2 3h12v10H2zM2 11l3.5-3.5 3 3L10.5 9l3.5 3M10.5 6h.01",
	"file":     "M3.5 1.5H9l3.5 3.5v9.5h-9zM9 1.5V5h3.5",
	"link":     "M6.5 9.5l3-3M7.5 4.5l1-1a2.8 2.8 0 014 4l-1 1M8.5 11.5l-1 1a2.8 2.8 0 01-4-4l1-1",
	"edit":     "M2.5 13.5l.7-3.2L11 2.5 13.5 5l-7.8 7.8z",
	"trash":    "M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.6 9h6.8l.6-9",
	"undo":     "M5.5 3L2.5 6l3 3M2.5 6h7a3.7 3.7 0 010 7.4H6",
	"more":     "M3 8h.5M7.75 8h.5M12.5 8h.5",
	"exit":     "M6.5 2.5h-4v11h4M6.5 8h7M10.5 5l3 3-3 3",
	"info":     "M8 1.75a6.25 6.25 0 110 12.5 6.25 6.25 0 010-12.5zM8 7.5V11M8 5h.01",
	"success":  "M8 1.75a6.25 6.25 0 110 12.5 6.25 6.25 0 010-12.5zM5.3 8.2l1.9 1.9 3.5-4",
	"warning":  "M8 2l6.5 11.5h-13zM8 6.5v3M8 11.5h.01",
	"error":    "M8 1.75a6.25 6.25 0 110 12.5 6.25 6.25 0 010-12.5zM8 4.8v3.7M8 11h.01",
}
