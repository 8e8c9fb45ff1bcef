package web

import (
	"slices"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/importexport"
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
