package bcfxml

import (
	"fmt"
	"testing"
	"time"

	"bcfhub/domain"
)

func oldComment(guid string, day int, author, verbal, status string) string {
	return fmt.Sprintf(`<Comment Guid="%s"><VerbalStatus>%s</VerbalStatus><Status>%s</Status><Date>2015-03-%02dT10:00:00Z</Date>`+
		`<Author>%s</Author><Comment>Text</Comment><Topic Guid="%s"/></Comment>`, guid, verbal, status, day, author, topicID)
}

// firstVersion is a BCF 1.0 archive.
func firstVersion(comments, flatList string) files {
	return files{
		markupName:   `<Markup><Topic Guid="` + topicID + `"><Title>Old</Title></Topic>` + comments + `</Markup>`,
		viewName:     `<VisualizationInfo><Components>` + flatList + `</Components>` + sampleCamera + `</VisualizationInfo>`,
		snapshotName: samplePNG,
	}
}

func TestFirstVersionTakesWhatItLacksFromCommentsAndFixedNames(t *testing.T) {
	var m memory
	f := firstVersion(oldComment(replyID, 9, "Engineer", "Closed", "Error")+oldComment(commentID, 2, "Checker", "Open", "Error"), `<Component IfcGuid="`+wall+`"/>`)
	archive := m.read(t, f.zip())
	topic := archive.Topics[0]
	same(t, "archive", []any{archive.Version, archive.Warnings, topic.Created, topic.CreatedBy, topic.Status, topic.Type, counts(archive)},
		[]any{V10, nil, time.Date(2015, 3, 2, 10, 0, 0, 0, time.UTC), "Checker", "Closed", "Error", "1\t2\t1\t1"})

	guid := func(f files) string { return m.read(t, f.zip()).Topics[0].Viewpoints[0].GUID }
	if want := derive("viewpoint", topicID, m.blob(samplePNG).Hash, "{1234.5 -2.25 3} {0 1 0} {0 0 1}", ""); guid(f) != want || guid(f.edit("Old", "New", "1234.5", "1234.50")) != want {
		t.Errorf("the viewpoint's GUID is %s, want %s whatever else changes", guid(f), want)
	}
	if guid(f.edit("1234.5", "7")) == guid(f) {
		t.Error("a moved camera is not a new viewpoint")
	}
	same(t, "listed components in 2.0", Carried(V20, topic).Viewpoints[0].Listed, components(wall))
	same(t, "listed components in 3.0", Carried(V30, topic).Viewpoints[0].Selection, components(wall))
}

func TestStatusComesFromComments(t *testing.T) {
	for _, c := range []struct{ name, comments, status, kind string }{
		{"Tekla's company name", oldComment(topicID, 1, "A", "STEELWORKS", "Unknown") + oldComment(commentID, 2, "A", "STEELWORKS", "Unknown"), "", ""},
		{"a common word beside Unknown", oldComment(topicID, 1, "A", "Resolved", "Unknown"), "Resolved", ""},
		{"the project's own word", oldComment(commentID, 1, "A", "Waiting for client", "Warning"), "Waiting for client", "Warning"},
		{"Status alone", oldComment(commentID, 1, "A", "", "Closed"), "Closed", ""},
		{"the last that has one", oldComment(commentID, 1, "A", "Open", "Info") + oldComment(replyID, 2, "A", "", "Unknown"), "Open", "Info"},
	} {
		var m memory
		archive := m.read(t, firstVersion(c.comments, "").zip())
		topic := archive.Topics[0]
		same(t, c.name, []any{topic.Status, topic.Type, archive.Warnings}, []any{c.status, c.kind, nil})
	}

	var m memory
	tekla := m.read(t, firstVersion(oldComment(topicID, 1, "A", "STEELWORKS", "Unknown"), "").zip()).Topics[0]
	same(t, "Tekla's comment", []string{tekla.Comments[0].GUID, Carried(V20, tekla).Comments[0].VerbalStatus}, []string{topicID, "STEELWORKS"})
	own := firstVersion(oldComment(commentID, 1, "A", "Open", "Error"), "").edit(`"><Title>`, `" TopicStatus="Closed"><Title>`)
	same(t, "the topic's own status", m.read(t, own.zip()).Topics[0].Status, "Closed")
}

func TestFlatListBecomesVisibility(t *testing.T) {
	entry := func(id, flags string) string { return `<Component IfcGuid="` + id + `" ` + flags + `/>` }
	for _, c := range []struct {
		name, list string
		want       domain.Viewpoint
	}{
		{"any hidden shows the rest", entry(wall, `Visible="false"`) + entry(duct, `Visible="true"`),
			domain.Viewpoint{Visibility: &domain.Visibility{Default: true, Exceptions: components(wall)}, Listed: components(duct)}},
		{"only visible ones isolate", entry(wall, `Visible="true"`) + entry(duct, `Visible="true" Selected="true"`),
			domain.Viewpoint{Visibility: &domain.Visibility{Exceptions: components(wall, duct)}, Selection: components(duct)}},
		{"only selected leaves all visible", entry(wall, `Selected="true"`), domain.Viewpoint{Selection: components(wall)}},
		{"colours are grouped", entry(wall, `Color="FFAA0000"`) + entry(duct, `Color="FF00BB00"`) + entry(slab, `Color="ffaa0000"`),
			domain.Viewpoint{Coloring: []domain.Coloring{{Color: "FFAA0000", Components: components(wall, slab)}, {Color: "FF00BB00", Components: components(duct)}}}},
	} {
		var m memory
		topic := m.read(t, firstVersion("", c.list).with("bcf.version", `<Version VersionId="2.0"/>`).zip()).Topics[0]
		got := topic.Viewpoints[0]
		c.want.GUID, c.want.Camera, c.want.Snapshot = got.GUID, got.Camera, got.Snapshot
		same(t, c.name, got, c.want)
		same(t, c.name+", written as 2.0", Carried(V20, topic).Viewpoints[0], c.want)
	}
}
