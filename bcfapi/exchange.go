package bcfapi

import (
	"io"
	"strconv"

	"bcfhub/bcfapi/odata"
	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport"
	"bcfhub/transport"
)

func init() {
	register(route{
		method: "POST", path: "/api/v1" + projectPath + "/imports", id: "importFile", tag: "Files", summary: "Import a BCF, CSV or XLSX file",
		about: "The body is a BCF 1.0, 2.0, 2.1 or 3.0 archive, a CSV file or a workbook. It is merged into the project in one transaction, with the project's " +
			"remembered mapping of values. Sending the same file again changes nothing.",
		params: append([]param{{name: "filename", about: "The name to show in the log and in the topics' history."}}, sheetParams...),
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
		about: "The warnings list what the version could not carry, and what it demanded and was filled in.",
		reply: exportReply{}, handle: exportReport,
	})
}

type importReply struct {
	ID        int64                  `json:"import_id" doc:"The entry in the project's log of imports and exports."`
	Version   string                 `json:"version" doc:"The file's BCF version, or csv or xlsx."`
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
	Version  string           `json:"version"`
	Topics   int              `json:"topics"`
	Warnings []domain.Warning `json:"warnings"`
}

func importFile(r *request) (any, error) {
	im := importexport.Importer{Store: r.store, Actor: r.actor, ProjectID: r.projectID, Limits: r.api.config.Limits}
	choices, err := importexport.ParseSheetChoices(r.queryValues())
	if err != nil {
		return nil, err
	}
	reports, err := im.Import(r.ctx, importexport.Upload{Name: r.c.Query("filename"), Body: transport.Body(r.c, im.MaxBytes()), Choices: choices})
	if err != nil {
		return nil, err
	}
	report := reports[0]
	return importReply{
		ID: report.ID, Version: report.Version, Topics: importedTopics{report.Counts.Created, report.Counts.Updated, report.Counts.Unchanged},
		Warnings: orEmpty(report.Warnings), Conflicts: orEmpty(report.Conflicts), Repeats: each(report.Repeats, newRepeatOffer),
	}, nil
}

func exportTopics(r *request) (any, error) {
	query, err := odata.Parse(odata.Options{Filter: r.c.Query("$filter"), OrderBy: r.c.Query("$orderby")}, db.TopicQueryFields())
	if err != nil {
		return nil, err
	}
	options, err := importexport.ParseReportOptions(r.queryValues())
	if err != nil {
		return nil, err
	}
	export, err := importexport.BeginExport(r.ctx, r.store, r.actor, r.projectID, r.c.Query("format"), query.Filter)
	if err != nil {
		return nil, err
	}
	export.Options = options
	export.Options.Order = query.Order
	// The log's copy is what is sent, since some tools cannot read a reply without a Content-Length.
	if err := export.Write(r.ctx, io.Discard); err != nil {
		return nil, err
	}
	report := transport.BaseURL(r.c) + "/api/v1/projects/" + r.projectID + "/exports/" + strconv.FormatInt(export.ID, 10)
	r.c.Set("Link", "<"+report+`>; rel="describedby"`)
	return nil, transport.SendBlob(r.c, r.store.Blobs(), export.File, export.Filename)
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
	return exportReply{Version: entry.Version, Topics: entry.Counts.Topics, Warnings: orEmpty(entry.Warnings)}, nil
}
