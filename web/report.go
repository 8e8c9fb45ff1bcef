package web

import (
	"net/url"
	"slices"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/importexport"
	"bcfhub/views"
)

// commaLanguages write decimals with a comma, so that Excel there splits CSV at semicolons.
var commaLanguages = strings.Fields("bg ca cs da de el es et fi fr hr hu id is it lt lv nb nl nn no pl pt ro ru sk sl sr sv tr uk vi")

// reportOptions gives a report the list's order, and the reader's zone and kind of CSV.
func reportOptions(c *fiber.Ctx) (importexport.ReportOptions, error) {
	options, err := importexport.ParseReportOptions(query(c))
	if err != nil {
		return options, err
	}
	if options.Zone == nil {
		options.Zone = zone(c)
	}
	if tags := strings.FieldsFunc(c.Get(fiber.HeaderAcceptLanguage), func(r rune) bool { return r < 'A' }); len(tags) > 0 && c.Query("separator") == "" {
		options.Semicolons = slices.Contains(commaLanguages, strings.ToLower(tags[0]))
	}
	options.Order, err = domain.ParseTopicOrder(query(c), project(c))
	return options, err
}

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
