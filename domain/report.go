package domain

import (
	"cmp"
	"slices"
	"strings"
	"time"
)

// Report is what a PDF or a sheet is made from.
type Report struct {
	Project *Project
	// Title and Introduction stand before the topics of a PDF. Both may be empty.
	Title, Introduction string
	// Filter says in words which topics these are, as Project.Describe does.
	Filter []string
	Topics []*Topic
	// Minutes, if set, take the place of a PDF's summary.
	Minutes *Minutes
	// Derived holds the values of the columns that are no Fields, by field and then by topic number.
	Derived map[string]map[int64]string
	// Keys holds the RowKey of each topic, by number.
	Keys map[int64]string
	// Names holds the members' names by PersonKey.
	Names map[string]string
	At    time.Time
	// Zone is where the report's days and times are. It must be set.
	Zone *time.Location
	// Picture returns a snapshot as a JPEG whose longer side has that many pixels at most.
	Picture func(snapshot Blob, side int) ([]byte, error)
}

// ThumbnailSide is the longer side of a snapshot's small copy, in pixels.
const ThumbnailSide = 480

// ReportColumns lists the Columns that a report shows: all but the dashboard's measures.
func (p *Project) ReportColumns() []Facet {
	facets := p.Facets()
	return slices.DeleteFunc(p.Columns(), func(c Facet) bool { return !p.held(c.Field) && !slices.Contains(facets, c) })
}

// DerivedColumns lists the ReportColumns whose values a Topic does not hold, such as its storey.
func (p *Project) DerivedColumns() []Facet {
	return slices.DeleteFunc(p.ReportColumns(), func(c Facet) bool { return p.held(c.Field) })
}

func (p *Project) held(field string) bool {
	_, ok := p.Field(field)
	return ok || field == "creation_author" || field == "creation_date" || field == "modified_date"
}

// Value returns one of the project's ReportColumns or Fields as Field.Get would, but the due date as a day.
func (r *Report) Value(t *Topic, field string) string {
	moment := func(at time.Time) string {
		if at.IsZero() {
			return ""
		}
		return at.In(r.Zone).Format(time.DateTime)
	}
	switch field {
	case "due_date":
		return dueDay(t.Due, r.Zone)
	case "creation_author":
		return t.CreatedBy
	case "creation_date":
		return moment(t.Created)
	case "modified_date":
		return moment(t.LastChange())
	}
	if values, ok := r.Derived[field]; ok {
		return values[t.Number]
	}
	if f, ok := r.Project.Field(field); ok {
		return f.Get(t)
	}
	return ""
}

// Name is a member's name, or else the text that the topic has.
func (r *Report) Name(person string) string { return cmp.Or(r.Names[PersonKey(person)], person) }

// dueDay is the day that a due date means. Midnight UTC is a bare date, and the same everywhere.
func dueDay(due time.Time, zone *time.Location) string {
	if due.IsZero() {
		return ""
	}
	if due.Equal(due.Truncate(24 * time.Hour)) {
		zone = time.UTC
	}
	return due.In(zone).Format(time.DateOnly)
}

// FormatName is what people call the Version of an Exchange: "BCF 3.0" or "XLSX".
func FormatName(version string) string {
	if IsBCF(version) {
		return "BCF " + version
	}
	return strings.ToUpper(version)
}

// The Versions of the files that are not BCF.
const (
	FormatCSV  = "csv"
	FormatXLSX = "xlsx"
	FormatPDF  = "pdf"
)

// IsBCF tells whether the Version of an Exchange is one of BCF.
func IsBCF(version string) bool {
	return version != FormatCSV && version != FormatXLSX && version != FormatPDF
}

// FormatMediaType is the media type of the files of an Exchange's Version.
func FormatMediaType(version string) string {
	switch version {
	case FormatCSV:
		return "text/csv"
	case FormatXLSX:
		return "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
	case FormatPDF:
		return "application/pdf"
	}
	return "application/zip"
}
