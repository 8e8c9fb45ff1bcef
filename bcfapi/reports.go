package bcfapi

import "net/url"

// sheetParams are the parameters of an import that matter for CSV and XLSX.
var sheetParams = []param{
	{name: "column", about: "For a sheet: HEADING=FIELD or LETTER=FIELD, with the field ignore to leave the column out. May be repeated."},
	{name: "dates", about: "For a sheet: dmy or mdy, if dates such as 01/02/2030 leave it open."},
	{name: "decimal", about: "For a sheet: point or comma, if numbers such as 1,234 leave it open."},
	{name: "encoding", about: "For CSV that is not Unicode: its code page, such as windows-1251."},
	{name: "sheet", about: "For a workbook: the sheet's name."},
	{name: "header_row", about: "For a sheet: the row with the headings, from 1."},
}

// reportParams are the parameters of an export that matter for PDF, XLSX and CSV.
var reportParams = []param{
	{name: "$orderby", about: "For pdf, xlsx and csv: the order, as on the list of topics."},
	{name: "zone", about: "For pdf, xlsx and csv: the time zone, such as Europe/Oslo. UTC without it."},
	{name: "title", about: "For pdf: the title."},
	{name: "introduction", about: "For pdf: text for the first page."},
	{name: "separator", about: "For csv: comma, or semicolon, which also gives decimal commas."},
}

// queryValues keeps repeated parameters.
func (r *request) queryValues() url.Values {
	values := url.Values{}
	for name, value := range r.c.Context().QueryArgs().All() {
		values.Add(string(name), string(value))
	}
	return values
}
