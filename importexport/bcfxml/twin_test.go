package bcfxml

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"

	"bcfhub/domain"
)

func TestCleanSampleReadsWhole(t *testing.T) {
	var m memory
	same(t, "archive", m.read(t, sample().zip()), sampleArchive(&m))
}

// A twin is the sample as some tool bends it. It must read like the sample, but for differs.
type twin struct {
	name    string
	files   files
	warning string // empty if there must be none
	differs func(*memory, *domain.Archive, *domain.Topic)
}

func checkTwins(t *testing.T, twins []twin) {
	for _, c := range twins {
		t.Run(c.name, func(t *testing.T) {
			var m memory
			got, want := m.read(t, c.files.zip()), sampleArchive(&m)
			if c.differs != nil {
				c.differs(&m, want, want.Topics[0])
			}
			if c.warning != "" {
				mentions(t, got.Warnings, c.warning)
				got.Warnings = nil
			}
			same(t, "archive", got, want)
			for _, version := range writableVersions {
				m.roundTrip(t, version, got)
			}
		})
	}
}

func must(s string, err error) string {
	if err != nil {
		panic(err)
	}
	return s
}

func TestContainerTwins(t *testing.T) {
	s := sample()
	checkTwins(t, []twin{
		{name: "inside one extra folder", files: s.renamed(func(n string) string { return "Review.bcf/" + n })},
		{name: "litter of macOS and Windows", files: s.with("__MACOSX/"+topicID+"/markup.bcf", "\x00\x05").with(topicID+"/._markup.bcf", "x").with(".DS_Store", "x").with("Thumbs.db", "x")},
		{name: "backslashes", files: s.edit("../", `..\`).renamed(func(n string) string { return strings.ReplaceAll(n, "/", `\`) })},
		{name: "leading slashes and dots", files: s.renamed(func(n string) string { return "/../" + n })},
		{name: "directory entries", files: s.with(topicID+"/", "")},
		{name: "names in another case", files: s.edit("snapshot.png<", "SNAPSHOT.PNG<", "../Ducts", "../ducts").renamed(strings.NewReplacer("markup", "Markup", "bcf.v", "BCF.V", "viewp", "ViewP").Replace)},
		{name: "folder not named by the GUID", files: s.renamed(strings.NewReplacer(topicID, "Topic 1").Replace)},
		{name: "folder named by another GUID", files: s.renamed(strings.NewReplacer(topicID, otherID).Replace)},
		{name: "no folder at all", files: s.renamed(strings.NewReplacer(topicID+"/", "").Replace)},
		{name: "references from the root", files: s.edit("../", "", ">note.jpg", ">"+topicID+"/note.jpg")},
		{name: "references through the parent", files: s.edit(">snapshot.png", ">../"+topicID+"/snapshot.png")},
		{name: "reference escaped like a URL", files: s.edit("Détail 4", "D%C3%A9tail%204")},
		{name: "reference with decomposed accents", files: s.eachXML(func(x string) string { return strings.ReplaceAll(x, "Détail", norm.NFD.String("Détail")) })},
		{name: "names in code page 437", files: s.renamed(func(n string) string { return must(charmap.CodePage437.NewEncoder().String(n)) })},
		{name: "embedded model called external", files: s.edit(`isExternal="false"`, `isExternal="true"`)},
		{name: "entry that nothing names", files: s.with("notes.txt", "x"), warning: "notes.txt: no topic"},
		{name: "no bcf.version", files: s.without("bcf.version"), warning: "by its content the archive is BCF 2.1"},
		{name: "odd version", files: s.edit(`VersionId="2.1"`, `VersionId="two"`), warning: `the version "two" is not known`},
		{name: "empty document", files: s.with("Détail 4.pdf", ""), differs: func(m *memory, a *domain.Archive, t *domain.Topic) {
			a.Documents[0].Content = m.blob("")
			a.Documents[0].GUID = derive("document", "Détail 4.pdf", m.blob("").Hash)
			t.DocumentRefs[0].DocumentGUID = a.Documents[0].GUID
		}},
		{name: "missing document", files: s.without("Détail 4.pdf"), warning: `line 18: "../Détail 4.pdf" is not in the archive`, differs: func(_ *memory, a *domain.Archive, t *domain.Topic) {
			a.Documents, t.DocumentRefs[0].DocumentGUID, t.DocumentRefs[0].URL = nil, "", "../Détail 4.pdf"
		}},
		{name: "JPEG named .png", files: s.with(snapshotName, sampleJPEG), differs: func(m *memory, _ *domain.Archive, t *domain.Topic) {
			t.Viewpoints[0].Snapshot = domain.Blob{Hash: m.blob(sampleJPEG).Hash, Size: int64(len(sampleJPEG)), MediaType: "image/jpeg"}
		}},
		{name: "empty snapshot", files: s.with(snapshotName, ""), warning: "is empty", differs: func(_ *memory, _ *domain.Archive, t *domain.Topic) {
			t.Viewpoints[0].Snapshot = domain.Blob{}
		}},
	})
}

func TestXMLTwins(t *testing.T) {
	s := sample()
	encoded := func(declared string, enc encoding.Encoding) files {
		return s.eachXML(func(x string) string { return must(enc.NewEncoder().String(strings.Replace(x, "UTF-8", declared, 1))) })
	}
	tags := regexp.MustCompile(`<(/?)([A-Z]\w*)`)
	checkTwins(t, []twin{
		{name: "byte order mark", files: encoded("UTF-8", unicode.UTF8BOM)},
		{name: "UTF-16 LE", files: encoded("UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))},
		{name: "UTF-16 BE with no mark", files: encoded("UTF-16", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM))},
		{name: "UTF-16 declared as UTF-8", files: encoded("UTF-8", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM))},
		{name: "UTF-8 declared as UTF-16", files: encoded("utf-16", unicode.UTF8)},
		{name: "UTF-8 declared as Unicode", files: encoded("Unicode", unicode.UTF8)},
		{name: "UTF-32", files: encoded("UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM))},
		{name: "Windows-1252", files: encoded("windows-1252", charmap.Windows1252)},
		{name: "code page 850", files: encoded("IBM850", charmap.CodePage850)},
		{name: "Windows-1252 declared as UTF-8", files: encoded("UTF-8", charmap.Windows1252), warning: "line 6: byte 0xFC is not UTF-8"},
		{name: "UTF-8 declared as Latin-1", files: encoded("ISO-8859-1", unicode.UTF8), warning: "declares ISO-8859-1 but is UTF-8"},
		{name: "blank lines before the declaration", files: s.eachXML(func(x string) string { return "\r\n\r\n  " + x })},
		{name: "padding after the end", files: s.eachXML(func(x string) string { return x + "\x00\x00" })},
		{name: "remains after the end", files: s.edit("</Markup>", "</Markup>up>"), warning: "what follows </Markup> is ignored"},
		{name: "Windows line ends", files: s.edit("\n", "\r\n", "mm.\r\n", "mm.&#xD;\n")},
		{name: "default namespace", files: s.edit("<Markup>", `<Markup xmlns="urn:bcf" xmlns:i="`+schemaInstance+`" i:schemaLocation="m.xsd">`)},
		{name: "namespace prefixes", files: s.eachXML(func(x string) string { return tags.ReplaceAllString(x, "<${1}b:$2") }).edit("<b:Markup>", `<b:Markup xmlns:b="urn:bcf">`)},
		{name: "tags in another case", files: s.eachXML(func(x string) string { return tags.ReplaceAllStringFunc(x, strings.ToLower) })},
		{name: "elements out of order", files: s.edit("<Priority>High</Priority>", "", "</Topic>", "<Priority>High</Priority></Topic>", "<X>1234.5</X><Y>-2.25</Y>", "<Y>-2.25</Y><X>1234.5</X>")},
		{name: "forms of 3.0 in 2.1", files: s.edit("<Labels>Structure</Labels><Labels>Ventilation</Labels>", "<Labels><Label>Structure</Label><Label>Ventilation</Label></Labels>", "isExternal", "IsExternal")},
		{name: "comments, CDATA and spaces", files: s.edit("Gap &lt; 50", "\n  <![CDATA[Gap <]]><!-- x --> 50", "<X>1234.5<", "<X> 1234.5\n<", `TopicType="Clash"`, `TopicType = ' Clash '`)},
		{name: "character references", files: s.edit("Lüftung", "L&#252;ft&#x75;ng")},
		{name: "bare ampersand", files: s.edit("&amp;", "&"), warning: `line 5: an "&" starts no reference`},
		{name: "control characters", files: s.edit("Will do", "Will\x00 do&#1;", "mm.\n", "mm.\v"), warning: "control characters"},
		{name: "unescaped HTML", files: s.edit("mm.\nPlease move", "mm.<br/>Please <b>move</b>")},
		{name: "element given twice", files: s.edit("<Stage>", "<Title>Other</Title><Stage>"), warning: "line 14: <Title> is given twice"},
		{name: "label given twice", files: s.edit("<Labels>Ventilation", "<Labels>Structure</Labels><Labels/><Labels>Ventilation")},
		{name: "decimal commas", files: s.edit("1234.5", "1234,5", "-2.25", "-2,25"), warning: "line 10: numbers are written in a local form"},
		{name: "thousands and exponents", files: s.edit("1234.5", "1.234,5", "-2.25", "-225E-2"), warning: "local form"},
		{name: "booleans and colours", files: s.edit(`SpacesVisible="true"`, `SpacesVisible="True"`, `Visibility="false"`, `Visibility="0"`, "80FF00AA", "#80ff00aa")},
		{name: "NaN in the up vector", files: s.edit("<CameraUpVector><X>0", "<CameraUpVector><X>NaN"), warning: `line 12: X "NaN" is not a number`},
		{name: "NaN as field of view", files: s.edit(">60<", ">NaN<"), warning: "it is taken to be 60"},
		{name: "NaN in the position", files: s.edit("1234.5", "NaN"), warning: "line 9: a <PerspectiveCamera> that lacks a value", differs: func(_ *memory, _ *domain.Archive, t *domain.Topic) {
			t.Viewpoints[0].Camera = nil
		}},
		{name: "infinity in a plane", files: s.edit("2.5<", "-INF<"), warning: "<ClippingPlane> that lacks", differs: func(_ *memory, _ *domain.Archive, t *domain.Topic) {
			t.Viewpoints[0].ClippingPlanes = nil
		}},
		{name: "surrogate references", files: s.edit("Will do.", "&#55357;&#56397;"), differs: func(_ *memory, _ *domain.Archive, t *domain.Topic) { t.Comments[0].Text = "👍" }},
		{name: "entities", warning: "the DOCTYPE is ignored", differs: func(_ *memory, _ *domain.Archive, t *domain.Topic) { t.Comments[0].Text = "&a; &b;" },
			files: s.edit("<Markup>", `<!DOCTYPE Markup [<!ENTITY a "x>x"><!-- it's --><!ENTITY b SYSTEM "void.json">]><Markup>`, "Will do.", "&a; &b;")},
	})
}

func TestGapAndGUIDTwins(t *testing.T) {
	s := sample()
	checkTwins(t, []twin{
		{name: "no title, status or type", files: s.edit("<Title>Lüftung trifft Träger</Title>", "", ` TopicType="Clash" TopicStatus="Open"`, ""), warning: "line 4: the topic has no title",
			differs: func(_ *memory, _ *domain.Archive, t *domain.Topic) { t.Title, t.Status, t.Type = "", "", "" }},
		{name: "comment that only carries a viewpoint", files: s.edit("Will do.", ""), differs: func(_ *memory, _ *domain.Archive, t *domain.Topic) { t.Comments[0].Text = "" }},
		{name: "no camera", files: s.edit(sampleCamera, ""), differs: func(_ *memory, _ *domain.Archive, t *domain.Topic) { t.Viewpoints[0].Camera = nil }},
		{name: "several assignees in one field", files: s.edit("<AssignedTo>", "<AssignedTo>architect@example.org; "),
			differs: func(_ *memory, _ *domain.Archive, t *domain.Topic) {
				t.AssignedTo = "architect@example.org; engineer@example.org"
			}},
		{name: "several assignee fields", files: s.edit("<AssignedTo>", "<AssignedTo>architect@example.org</AssignedTo><AssignedTo>"),
			differs: func(_ *memory, _ *domain.Archive, t *domain.Topic) {
				t.AssignedTo = "architect@example.org, engineer@example.org"
			}},
		{name: "link to a viewpoint that is gone", files: s.edit(`<Viewpoint Guid="`+viewID, `<Viewpoint Guid="`+otherID), warning: "which the topic does not have",
			differs: func(_ *memory, _ *domain.Archive, t *domain.Topic) { t.Comments[0].ViewpointGUID = "" }},
		{name: "no DefaultVisibility", files: s.edit(` DefaultVisibility="false"`, "")},
		{name: "no Visibility", files: s.edit(`<Visibility DefaultVisibility="false"><Exceptions><Component IfcGuid="`+wall+`"/></Exceptions></Visibility>`, ""),
			differs: func(_ *memory, _ *domain.Archive, t *domain.Topic) { t.Viewpoints[0].Visibility = nil }},
		{name: "upper-case GUIDs", files: s.edit(topicID, strings.ToUpper(topicID), otherID, strings.ToUpper(otherID), commentID, strings.ToUpper(commentID), viewID, strings.ToUpper(viewID))},
		{name: "GUIDs in braces or without hyphens", files: s.edit(topicID, "{"+topicID+"}", commentID, strings.ReplaceAll(commentID, "-", ""))},
		{name: "another GUID in the .bcfv", files: s.edit(`Info Guid="`+viewID, `Info Guid="`+otherID)},
		{name: "GUID only in the .bcfv", files: s.edit(`<Viewpoints Guid="`+viewID+`"`, "<Viewpoints")},
		{name: "GUID only on the folder", files: s.edit(`<Topic Guid="`+topicID+`"`, "<Topic"), warning: "<Topic> has no Guid"},
		{name: "malformed GUID", files: s.edit(otherID, "Issue 12"), warning: `the Guid "Issue 12" of <RelatedTopic> is malformed`,
			differs: func(_ *memory, _ *domain.Archive, t *domain.Topic) { t.Related[0] = derive("id", "issue 12") }},
		{name: "comment given twice", files: s.eachXML(func(x string) string { return regexp.MustCompile(`<Comment Guid.*`).ReplaceAllString(x, "$0$0") }), warning: "is given twice"},
		{name: "viewpoint listed twice", files: s.eachXML(func(x string) string { return regexp.MustCompile(`<Viewpoints .*`).ReplaceAllString(x, "$0$0") }), warning: "is listed twice"},
		{name: "two comments with one GUID", files: s.edit("<Viewpoints ", `<Comment Guid="`+commentID+`"><Comment>More.</Comment></Comment><Viewpoints `), warning: "is used twice",
			differs: func(_ *memory, _ *domain.Archive, t *domain.Topic) {
				t.Comments = append(t.Comments, domain.Comment{GUID: derive("comment", topicID, "0001-01-01T00:00:00Z", "", commentID), Text: "More."})
			}},
	})
}

func TestDateTwins(t *testing.T) {
	s := sample()
	twins := []twin{
		{name: "date only", files: s.edit("2024-04-15T00:00:00Z", "2024-04-15")},
		{name: "date with a zone", files: s.edit("2024-04-15T00:00:00Z", "2024-04-15Z")},
		{name: "date with a month's name", files: s.edit("2024-04-15T00:00:00Z", "15-Apr-2024")},
		{name: "end of the day", files: s.edit("2024-04-15T00:00:00Z", "2024-04-14T24:00:00Z")},
		{name: "seven fraction digits", files: s.edit(".123456Z", ".1234567Z")},
		{name: "year 1", files: s.edit("<DueDate>", "<ModifiedDate>0001-01-01T00:00:00+01:00</ModifiedDate><DueDate>")},
		{name: "day or month first", files: s.edit("2024-04-15T00:00:00Z", "04/05/2024"), warning: `line 12: DueDate "04/05/2024" is no date that can be read for certain`,
			differs: func(_ *memory, _ *domain.Archive, t *domain.Topic) { t.Due = time.Time{} }},
	}
	for _, date := range []string{
		"2024-03-04T10:15:30", "2024-03-04T12:15:30+0200", "2024-03-04T12:15:30+02:00", "2024-03-04T05:15:30-05", "2024-03-04 10:15:30",
		"2024-03-04t10:15:30,000z", "4.3.2024 10:15:30", "2024/03/04 10:15:30", "20240304T101530Z", "Mar 4, 2024 3:15:30 PM +0500", "Mon, 04 Mar 2024 10:15:30 GMT",
	} {
		twins = append(twins, twin{name: date, files: s.edit("2024-03-04T10:15:30Z", date)})
	}
	checkTwins(t, twins)
}
