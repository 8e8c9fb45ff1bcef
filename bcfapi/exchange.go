package bcfapi

import (
	"io"
	"strconv"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/importexport"
	"bcfhub/transport"
)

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
	{name: "time_zone", about: "For pdf, xlsx and csv: the time zone, such as Europe/Oslo. UTC without it."},
	{name: "title", about: "For pdf: the title."},
	{name: "introduction", about: "For pdf: text for the first page."},
	{name: "separator", about: "For csv: comma, or semicolon, which also gives decimal commas."},
}

func init() {
	register(route{
		method: "POST", path: "/api/v1" + projectPath + "/imports", id: "importFile", tag: "Files", summary: "Import a BCF, CSV or XLSX file",
		about: "The body is a BCF 1.0, 2.0, 2.1 or 3.0 archive, a CSV file or a workbook. It is merged into the project in one transaction, with the project's " +
			"remembered mapping of values. Sending the same file again changes nothing.",
		params: append([]param{{name: "filename", about: "The name to show in the log and in the topics' history. Without it, the one in Content-Disposition."}}, sheetParams...),
		body:   binary{}, reply: importReply{}, status: 201, heavy: true, handle: importFile,
	})
	register(route{
		method: "GET", path: "/api/v1" + projectPath + "/export", id: "exportTopics", tag: "Files", summary: "Export topics as a file",
		about: "The file holds the topics as they were at one moment. The header Link names the export's report.",
		params: append([]param{
			{name: "format", about: "bcf-3.0, bcf-2.1, bcf-2.0, csv, xlsx or pdf.", required: true},
			{name: "$filter", about: "An OData filter, as on the list of topics. Without it, all topics."},
		}, reportParams...),
		reply: binary{}, heavy: true, handle: exportTopics,
	})
	register(route{
		method: "GET", path: "/api/v1" + projectPath + "/exports/{export_id}", id: "getExportReport", tag: "Files", summary: "Get an export's report",
		about: "The warnings list what the format could not carry, and what it demanded and was filled in.",
		reply: exportReply{}, handle: exportReport,
	})
}

type importReply struct {
	ID        int64                  `json:"import_id" doc:"The entry in the project's log of imports and exports."`
	Format    string                 `json:"format" doc:"bcf-3.0, bcf-2.1, bcf-2.0, bcf-1.0, csv or xlsx."`
	Topics    importedTopics         `json:"topics"`
	Warnings  []domain.Warning       `json:"warnings"`
	Conflicts []domain.MergeConflict `json:"conflicts" doc:"What a coordinator should settle on the project's conflicts page."`
	Repeats   []repeatOffer          `json:"repeats" doc:"The new topics that are about the same elements as an earlier one."`
}

type importedTopics struct {
	Created   int `json:"created"`
	Updated   int `json:"updated"`
	Unchanged int `json:"unchanged" doc:"Includes topics that stay deleted until a coordinator brings them back."`
}

type exportReply struct {
	ID       int64            `json:"export_id" doc:"The entry in the project's log of imports and exports."`
	Format   string           `json:"format" doc:"bcf-3.0, bcf-2.1, bcf-2.0, csv, xlsx or pdf."`
	Topics   int              `json:"topics"`
	Warnings []domain.Warning `json:"warnings"`
}

// formatOf spells the Version of an Exchange as the parameter format does.
func formatOf(version string) string {
	if domain.IsBCF(version) {
		return "bcf-" + version
	}
	return version
}

func importFile(r *request) (any, error) {
	im := importexport.Importer{Store: r.store, Actor: r.actor, ProjectID: r.projectID, Limits: r.api.config.Limits}
	choices, err := importexport.ParseSheetChoices(r.queryValues())
	if err != nil {
		return nil, err
	}
	name, body, err := r.file(im.MaxBytes())
	if err != nil {
		return nil, err
	}
	reports, err := im.Import(r.ctx, importexport.Upload{Name: name, Body: body, Choices: choices})
	if err != nil {
		return nil, err
	}
	report := reports[0]
	return importReply{
		ID: report.ID, Format: formatOf(report.Version), Topics: importedTopics{report.Counts.Created, report.Counts.Updated, report.Counts.Unchanged},
		Warnings: orEmpty(report.Warnings), Conflicts: orEmpty(report.Conflicts), Repeats: each(report.Repeats, newRepeatOffer),
	}, nil
}

func exportTopics(r *request) (any, error) {
	query, err := r.topicQuery()
	if err != nil {
		return nil, err
	}
	options, err := importexport.ParseReportOptions(r.queryValues())
	if err != nil || r.c.Method() == fiber.MethodHead { // an export is logged, so only a download makes one
		return nil, err
	}
	export, err := importexport.BeginExport(r.ctx, r.store, r.actor, r.projectID, r.c.Query("format"), query.Filter)
	if err != nil {
		return nil, err
	}
	export.Options = options
	export.Options.Order = query.Order
	return nil, r.sendExport(export)
}

func (r *request) sendExport(export *importexport.Export) error {
	// The log's copy is what is sent, since some tools cannot read a reply without a Content-Length.
	if err := export.Write(r.ctx, io.Discard); err != nil {
		return err
	}
	report := transport.BaseURL(r.c) + "/api/v1/projects/" + r.projectID + "/exports/" + strconv.FormatInt(export.ID, 10)
	r.c.Set("Link", "<"+report+`>; rel="describedby"`)
	return transport.SendBlob(r.c, r.store.Blobs(), export.File, export.Filename)
}

func exportReport(r *request) (any, error) {
	id, _ := strconv.ParseInt(r.param("export_id"), 10, 64) // what is no number is not found
	entry, err := r.store.Exchange(r.ctx, r.actor, r.projectID, id)
	if err != nil {
		return nil, err
	}
	if !entry.Export {
		return nil, domain.Errorf(domain.NotFound, "Entry %d of the log is an import, not an export.", id)
	}
	return exportReply{ID: entry.ID, Format: formatOf(entry.Version), Topics: entry.Counts.Topics, Warnings: orEmpty(entry.Warnings)}, nil
}
