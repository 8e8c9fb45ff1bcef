package bcfapi

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io/fs"
	"os/exec"
	"path"
	"strings"
	"testing"

	"bcfhub/domain"
)

func TestAMeetingFromAgendaToFiles(t *testing.T) {
	t.Parallel()
	h := newHub(t)
	const topics = "/bcf/3.0" + projectPath + "/topics"
	guids := map[string]string{}
	for _, title := range []string{"Beam", "Duct", "Pipe", "Other"} {
		guids[title] = h.send("POST", topics, object{"title": title, "topic_status": "Open"}).is(201).text("guid")
	}
	h.send("POST", meetingsPath, `{"title":" "}`).says(400, "needs a title")
	h.send("POST", meetingsPath+"?$filter=title eq 'None'", `{"title":"Review"}`).says(400, "No topic matches")
	started := h.send("POST", meetingsPath+"?$filter=title ne 'Other'&$orderby=title desc", `{"title":"Review"}`).is(201,
		`{"presenter":"coordinator@example.org","ended":null,"agenda":[{"title":"Pipe","shown":true},{"title":"Duct","shown":false},{"title":"Beam"}]}`)
	meeting := fmt.Sprint(meetingsPath, "/", started.json().(object)["meeting_id"])

	responder := h.as(domain.Responder)
	responder.send("POST", meeting+"/attendees", nil).is(200, `{"attendees":["coordinator@example.org","responder@example.org"],"present":[]}`)
	view := `{"perspective_camera":{camera},"components":{"selection":[{"ifc_guid":"0selected00000000000aA"}]}}`
	show := `{"topic_guid":"` + guids["Duct"] + `","viewpoint":` + view + `}`
	responder.send("PUT", meeting+"/stage", show).says(409, "coordinator@example.org is presenting")
	h.send("PUT", meeting+"/presenter", `{"email":"responder@example.org"}`).is(200, `{"presenter":"responder@example.org"}`)
	responder.send("PUT", meeting+"/stage", `{}`).says(400, "topic_guid")
	responder.send("PUT", meeting+"/stage", show).is(200)
	h.as(domain.Viewer).get(meeting+"/stage").is(200, h.fill(show))
	h.get("/api/v1"+projectPath+"/topics/"+guids["Duct"]+"/presence").is(200, `[]`)

	decisions := meeting + "/topics/" + guids["Duct"] + "/decisions"
	h.send("POST", decisions, `{"text":"Decision:"}`).says(400, "needs text")
	h.send("POST", decisions, `{"text":"Close it","state":"Clsoed"}`).says(400, "no state")
	responder.send("POST", decisions, `{"text":"Close it","state":"Closed"}`).is(403)
	h.send("POST", decisions, `{"text":"Lower it by 100 mm","state":"Closed"}`).is(201)
	h.send("PATCH", meeting, `{"notes":"Steel is ordered on Friday"}`).is(200, `{"title":"Review","notes":"Steel is ordered on Friday"}`)
	if h.send("POST", meeting+"/end", nil).is(200).text("ended") == "" {
		t.Error("the meeting has no end")
	}
	h.get(meeting+"/minutes").is(200, `{"not_reached":[{"title":"Beam"}],"topics":[{"title":"Pipe","decisions":[]},
		{"state":"Closed","decisions":[{"text":"Lower it by 100 mm"}],"changes":[{"field":"state","old":"Open","new":"Closed"}]}]}`)

	file := h.get(meeting + "/export?format=bcf-3.0").body
	archive, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	h.ok(err)
	markups, _ := fs.Glob(archive, "*/markup.bcf")
	if markup, _ := fs.ReadFile(archive, guids["Duct"]+"/markup.bcf"); len(markups) != 2 || !bytes.Contains(markup, []byte("Decision: Lower it by 100 mm")) {
		t.Errorf("the BCF file has %v, and the decided topic is %s", markups, markup)
	}
	pdf := h.get(meeting + "/export?format=pdf")
	link := strings.TrimSuffix(strings.TrimPrefix(pdf.header.Get("Link"), "<"+h.url), `>; rel="describedby"`)
	h.get(link).is(200, `{"export_id":`+path.Base(link)+`,"format":"pdf","topics":2}`)

	h.get(meetingsPath).is(200, `[{"title":"Review"}]`)
	h.send("DELETE", meeting, nil)
	h.send("GET", meeting, nil).says(404, "no meeting")

	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("reading the PDF back needs pdftotext, from Poppler")
	}
	read := exec.CommandContext(t.Context(), "pdftotext", "-layout", "-l", "1", "-", "-")
	read.Stdin = bytes.NewReader(pdf.body)
	out, err := read.Output()
	h.ok(err)
	rest := string(out)
	for _, text := range []string{"Minutes", "Review", "responder@example.org", "Steel is ordered", "Pipe", "Duct", "Lower it by 100 mm", "Status: Closed (was Open)", "Not reached", "Beam"} {
		var found bool
		if _, rest, found = strings.Cut(rest, text); !found {
			t.Fatalf("the PDF lacks %q in its place:\n%s", text, out)
		}
	}
}
