package web

import (
	"net/url"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/importexport"
	"bcfhub/views"
)

// sheetImporter is the importer with what the preview's form says about the drop's sheets.
func (s *Server) sheetImporter(c *fiber.Ctx) importexport.Importer {
	im := s.importer(c)
	if c.Method() != fiber.MethodPost {
		return im
	}
	im.SheetChoices = map[int]domain.SheetChoices{}
	for place := range importexport.MaxDropFiles {
		if !form(c).Has(views.SheetField(place, "layout")) {
			continue
		}
		params := url.Values{}
		for _, name := range []string{"column", "dates", "decimal", "encoding", "sheet", "header_row"} {
			params[name] = form(c)[views.SheetField(place, name)]
		}
		choices, _ := importexport.ParseSheetChoices(params) // what the form cannot send counts as not chosen
		if views.SheetLayout(choices) != form(c).Get(views.SheetField(place, "layout")) {
			choices.Columns = nil // they were matched under other headings
		}
		im.SheetChoices[place] = choices
	}
	return im
}
