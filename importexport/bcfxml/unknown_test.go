package bcfxml

import (
	"regexp"
	"strings"
	"testing"

	"bcfhub/domain"
)

// TestUnknownXMLReturnsWhereverItWas gives every element of every version a numbered attribute, and
// every element with children a numbered child.
func TestUnknownXMLReturnsWhereverItWas(t *testing.T) {
	start, parentEnd := regexp.MustCompile(`<[A-Z]\w*`), regexp.MustCompile(`(?m)^ *</[A-Z]`)
	marks := regexp.MustCompile(`<(\w+)[^<>]* mark="(\d+)"|<Extra>(\d+)</Extra>\s*</(\w+)`)
	for _, version := range writableVersions {
		var m memory
		clean, _ := m.write(t, version, sampleArchive(&m))
		count := 0
		marked := unzipped(t, clean).eachXML(func(x string) string {
			x = start.ReplaceAllStringFunc(x, func(tag string) string { count++; return tag + ` mark="` + asJSON(count) + `"` })
			return parentEnd.ReplaceAllStringFunc(x, func(end string) string { count++; return "<Extra>" + asJSON(count) + "</Extra>" + end })
		})
		places := func(f files) map[string]string {
			found := map[string]string{}
			for name, content := range f {
				for _, match := range marks.FindAllStringSubmatch(content, -1) {
					found[match[2]+match[3]] = name + " " + match[1] + match[4]
				}
			}
			return found
		}
		archive := m.read(t, marked.zip())
		same(t, "number of marks", len(places(marked)), count)
		same(t, "places in "+version, places(unzipped(t, m.roundTrip(t, version, archive))), places(marked))

		for _, other := range writableVersions {
			if data, report := m.write(t, other, archive); other != version {
				same(t, "marks of "+version+" in "+other, len(places(unzipped(t, data))), 0)
				mentions(t, report, "came in BCF "+version)
			}
		}
	}
}

func TestUnknownXMLKeepsItsNamespacesAndText(t *testing.T) {
	var m memory
	archive := m.read(t, sample().edit(
		"<Markup>", `<Markup xmlns:v="urn:vendor">`,
		"<Title>", `<v:Title v:lang="de">a &amp; <b>b</b> c</v:Title><Title v:origin="&quot;x&quot;" xml:lang="de">`,
	).zip())
	same(t, "title", archive.Topics[0].Title, "Lüftung trifft Träger")
	mentions(t, archive.Warnings, "line 6: <v:Title> is not part of BCF")
	markup := unzipped(t, m.roundTrip(t, V21, archive))[markupName]
	contains(t, markup, `<v:Title v:lang="de" xmlns:v="urn:vendor">a &amp; <b>b</b> c</v:Title>`, `<Title xmlns:v="urn:vendor" v:origin="&quot;x&quot;" xml:lang="de">`)
}

func TestUnknownXMLFollowsItsItemThroughEdits(t *testing.T) {
	var m memory
	archive := m.read(t, sample().edit("<Labels>Ventilation", `<Labels color="blue">Ventilation`).zip())
	archive.Topics[0].Labels = []string{"Ventilation", "Fire"}
	data, _ := m.write(t, V21, archive)
	contains(t, unzipped(t, data)[markupName], `<Labels color="blue">Ventilation<`, "<Labels>Fire<")

	archive.Topics[0].Labels = nil
	_, report := m.write(t, V21, archive)
	mentions(t, report, "the element that held it is gone")
}

func TestStoredUnknownXMLCannotBreakTheFile(t *testing.T) {
	topic := &domain.Topic{GUID: topicID, Title: "A", Unknown: &domain.Unknown{Version: V21, Nodes: []domain.UnknownNode{
		{Path: "topic", Value: "</Topic><open>"}, {Path: "topic", Attribute: `a="1"><b`}, {Path: "topic", Attribute: "Guid", Value: otherID},
	}}}
	same(t, "topic", Carried(V21, topic), domain.Topic{GUID: topicID, Title: "A"})
}

func contains(t tester, text string, fragments ...string) {
	t.Helper()
	for _, fragment := range fragments {
		if !strings.Contains(text, fragment) {
			t.Errorf("%s is not in\n%s", fragment, text)
		}
	}
}
