package importexport

import (
	"cmp"
	"context"
	"io"
	"net/url"
	"slices"
	"time"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport/pdf"
	"bcfhub/importexport/sheet"
)

// ReportOptions shape a PDF, XLSX or CSV export.
type ReportOptions struct {
	// Title and Introduction stand on a PDF's first page.
	Title, Introduction string
	// Order is by number if it is empty, and Zone is UTC if it is nil.
	Order []domain.Order
	Zone  *time.Location
	// Semicolons gives CSV as Excel wants it where decimals have a comma.
	Semicolons bool
}

// ParseReportOptions reads the parameters title, introduction, time_zone and separator.
func ParseReportOptions(params url.Values) (o ReportOptions, err error) {
	o.Title, o.Introduction, o.Semicolons = params.Get("title"), params.Get("introduction"), params.Get("separator") == "semicolon"
	if separator := params.Get("separator"); separator != "" && separator != "comma" && !o.Semicolons {
		return o, domain.Errorf(domain.Invalid, "%.40q is not a separator. Use comma or semicolon.", separator)
	}
	if name := params.Get("time_zone"); name != "" {
		if o.Zone, err = time.LoadLocation(name); err != nil || name == "Local" {
			return o, domain.Errorf(domain.Invalid, "%.40q is not a time zone. Name one like Europe/Oslo.", name)
		}
	}
	return o, cmp.Or(domain.CheckText("The title", o.Title, domain.MaxValue), domain.CheckText("The introduction", o.Introduction, domain.MaxText))
}

// reportLimits holds the most topics of each format that is built in memory.
var reportLimits = map[string]int{domain.FormatPDF: pdf.MaxTopics, domain.FormatXLSX: sheet.MaxWorkbookTopics, domain.FormatCSV: sheet.MaxRows}

func isReport(version string) bool { return !domain.IsBCF(version) }

func checkReportSize(ctx context.Context, store *db.Store, actor domain.Actor, projectID, version string, filter domain.Expr) error {
	if !isReport(version) {
		return nil
	}
	count, err := store.CountTopics(ctx, actor, projectID, filter)
	if most := reportLimits[version]; err == nil && count > most {
		return domain.Errorf(domain.TooLarge, "%s holds up to %d topics, and %d match. Narrow the filter, or export in parts.", domain.FormatName(version), most, count)
	}
	return err
}

func (x *Export) writeReport(ctx context.Context, w io.Writer) ([]domain.Warning, error) {
	report, err := x.report(ctx)
	if err != nil {
		return nil, err
	}
	switch x.Version {
	case domain.FormatPDF:
		return pdf.Write(w, report)
	case domain.FormatXLSX:
		return sheet.WriteXLSX(w, report)
	}
	return sheet.WriteCSV(w, report, x.Options.Semicolons)
}

func (x *Export) report(ctx context.Context) (*domain.Report, error) {
	r := &domain.Report{
		Project: x.Project, Title: x.Options.Title, Introduction: x.Options.Introduction, At: x.At, Zone: cmp.Or(x.Options.Zone, time.UTC),
		Derived: map[string]map[int64]string{}, Names: map[string]string{},
		Picture: func(snapshot domain.Blob, side int) ([]byte, error) { return x.Picture(ctx, snapshot, side) },
	}
	r.Filter = x.Project.Describe(x.filter, r.Zone)
	members, err := x.store.Members(ctx, x.actor, x.Project.ID)
	if err != nil {
		return nil, err
	}
	for _, m := range members {
		r.Names[domain.PersonKey(m.User.Email)] = m.User.Name
	}
	if r.Topics, r.Keys, err = x.orderedTopics(ctx); err != nil {
		return nil, err
	}
	if x.minutes != nil {
		followMinutes(r, x.minutes)
	}
	for _, column := range x.Project.DerivedColumns() {
		if r.Derived[column.Field], err = x.store.TopicValues(ctx, x.actor, x.Project.ID, r.Topics, column.Field); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// orderedTopics returns the export's topics, with their Records, and their RowKeys by number.
func (x *Export) orderedTopics(ctx context.Context) (topics []*domain.Topic, keys map[int64]string, err error) {
	listed, err := x.store.Topics(ctx, x.actor, x.Project.ID, domain.Query{Filter: x.filter, Order: x.Options.Order})
	if err != nil {
		return nil, nil, err
	}
	places, keys := make(map[int64]int, len(listed)), make(map[int64]string, len(listed))
	for i, t := range listed {
		places[t.Number] = i - len(listed) // one that has just ceased to match gets 0, and comes last
	}
	err = x.EachTopic(ctx, func(t *domain.Topic) error {
		keys[t.Number] = t.RowKey()
		if place, ok := places[t.Number]; ok {
			t.Record = listed[place+len(listed)].Record
		}
		for i, v := range t.Viewpoints { // their lists of components can be huge
			t.Viewpoints[i] = domain.Viewpoint{GUID: v.GUID, Snapshot: v.Snapshot}
		}
		topics = append(topics, t)
		return nil
	})
	slices.SortStableFunc(topics, func(a, b *domain.Topic) int { return places[a.Number] - places[b.Number] })
	return topics, keys, err
}
