package bcfapi_test

import (
	"bytes"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"bcfhub/bcfapi"
	"bcfhub/db/dbtest"
	"bcfhub/domain"
	"bcfhub/importexport/bcfxml"
	"bcfhub/transport"
)

func TestImportAndExportRoutes(t *testing.T) {
	t.Parallel()
	ok := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	store := dbtest.New(t)
	user, err := store.CreateUser(t.Context(), domain.Operator(), "coordinator@example.org", "", "long enough", false)
	ok(err)
	project, err := store.CreateProject(t.Context(), domain.Actor{User: user}, "Tower")
	ok(err)
	key, err := store.CreateKey(t.Context(), domain.Actor{User: user}, domain.Key{Name: "test"})
	ok(err)
	app := transport.NewApp(transport.Config{Log: slog.New(slog.DiscardHandler)})
	bcfapi.New(bcfapi.Config{Store: store, Limits: bcfxml.Limits{ArchiveBytes: 20_000}}).Mount(app)
	call := func(method, path string, body []byte, status int, want string) ([]byte, http.Header) {
		t.Helper()
		request := httptest.NewRequest(method, "/api/v1/projects/"+project.ID+path, bytes.NewReader(body))
		request.Header.Set("Authorization", "Bearer "+key)
		response, err := app.Test(request, -1)
		ok(err)
		reply, err := io.ReadAll(response.Body)
		ok(err)
		ok(response.Body.Close())
		if response.StatusCode != status || !bytes.Contains(reply, []byte(want)) {
			t.Fatalf("%s %s: %d %.300q", method, path, response.StatusCode, reply)
		}
		return reply, response.Header
	}

	var file bytes.Buffer
	_, err = bcfxml.Write(&file, bcfxml.V21, &domain.Archive{Topics: []*domain.Topic{
		{GUID: domain.NewGUID(), Title: "Duct", Status: "Open", Stage: "Design", Created: project.Created, CreatedBy: user.Email},
		{GUID: domain.NewGUID(), Title: "Door", Status: "Closed", Created: project.Created, CreatedBy: user.Email},
	}}, nil)
	ok(err)
	call("POST", "/imports?filename=a.bcf", file.Bytes(), 201, `"format":"bcf-2.1","topics":{"created":2,"updated":0,"unchanged":0},"warnings":[],"conflicts":[]`)
	call("POST", "/imports?filename=%00%ff", file.Bytes(), 201, `"topics":{"created":0,"updated":0,"unchanged":2}`)
	call("POST", "/imports", []byte("Minutes"), 400, "not a BCF file")
	call("POST", "/imports", nil, 400, "empty")
	call("POST", "/imports", make([]byte, 20_001), 413, "message")

	out, header := call("GET", "/export?format=bcf-2.0&$filter="+url.QueryEscape("topic_status eq 'Open'"), nil, 200, "PK")
	archive, err := bcfxml.Read(bytes.NewReader(out), int64(len(out)), bcfxml.ReadOptions{})
	ok(err)
	if len(archive.Topics) != 1 || archive.Topics[0].Title != "Duct" || header.Get("Content-Length") == "" {
		t.Errorf("%s, %v", domain.JSONText(archive.Topics), header)
	}
	_, report, _ := strings.Cut(strings.TrimSuffix(header.Get("Link"), `>; rel="describedby"`), project.ID)
	call("GET", report, nil, 200, "stage")
	call("GET", report, nil, 200, `{"export_id":3,"format":"bcf-2.0","topics":1,`)
	call("GET", report, nil, 200, `"topic_guid":"`+archive.Topics[0].GUID)
	call("GET", "/exports/1", nil, 404, "not an export")
	call("GET", "/export?format=doc", nil, 400, "bcf-3.0")
	call("GET", "/export?format=bcf-3.0&$filter=colour+eq+1", nil, 400, "colour")
}
