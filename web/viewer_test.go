package web

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image"
	"image/png"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/gofiber/fiber/v2"
	"github.com/klauspost/compress/gzip"

	"bcfhub/db"
	"bcfhub/db/dbtest"
	"bcfhub/domain"
	"bcfhub/importexport"
	"bcfhub/transport"
)

// viewerSite is a project with two models, each of one wall, and a member in each role.
type viewerSite struct {
	t         *testing.T
	app       *fiber.App
	store     *db.Store
	project   string
	revisions []int64
	tokens    map[domain.Role][2]string // session, CSRF
}

func viewerWall(model int) string { return fmt.Sprintf("0Wall%017d", model) }

func newViewerSite(t *testing.T) *viewerSite {
	t.Helper()
	quiet := slog.New(slog.DiscardHandler)
	s := &viewerSite{t: t, store: dbtest.New(t), app: transport.NewApp(transport.Config{Log: quiet}), tokens: map[domain.Role][2]string{}}
	pages := New(Config{Store: s.store, Log: quiet})
	pages.Mount(s.app)
	t.Cleanup(pages.Close)

	ctx, operator := t.Context(), domain.Operator()
	p, err := s.store.CreateProject(ctx, operator, "Depot")
	s.must(err)
	s.project = p.ID
	for _, role := range []domain.Role{domain.Viewer, domain.Responder, domain.Editor} {
		user, err := s.store.CreateUser(ctx, operator, string(role)+"@example.org", "", "a long password", false)
		s.must(err)
		s.must(s.store.SetMember(ctx, operator, p.ID, user.Email, role))
		token, session, err := s.store.CreateSession(ctx, user.ID)
		s.must(err)
		s.tokens[role] = [2]string{token, session.CSRF}
	}
	for i, name := range []string{"a.ifc", "b.ifc"} {
		text := "ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;#1=IFCWALL('" + viewerWall(i) + "',$,'<Wall>',$,$,$,$,$,$);ENDSEC;END-ISO-10303-21;"
		added, err := importexport.AddModel(ctx, s.store, operator, p.ID, importexport.ModelFile{Name: name, Body: strings.NewReader(text)})
		s.must(err)
		s.revisions = append(s.revisions, added.Model.Latest().ID)
	}
	return s
}

func (s *viewerSite) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

// expect sends a GET, or a POST if there is a body, and returns the answer if it has that status.
func (s *viewerSite) expect(status int, role domain.Role, path string, body []byte) []byte {
	s.t.Helper()
	request := httptest.NewRequest(http.MethodGet, "/projects/"+s.project+"/viewer/"+path, bytes.NewReader(body))
	if body != nil {
		request.Method = http.MethodPost
	}
	request.Header.Set("Cookie", sessionCookie+"="+s.tokens[role][0])
	request.Header.Set("X-CSRF-Token", s.tokens[role][1])
	response, err := s.app.Test(request, -1)
	s.must(err)
	defer func() { _ = response.Body.Close() }()
	answer, err := io.ReadAll(response.Body)
	s.must(err)
	if response.StatusCode != status {
		s.t.Fatalf("%s as %s: got %d %s, want %d", path, role, response.StatusCode, answer, status)
	}
	return answer
}

func (s *viewerSite) scene(topic int) (result scene, wanted []string) {
	s.t.Helper()
	s.must(json.Unmarshal(s.expect(http.StatusOK, domain.Viewer, fmt.Sprint("scene?topic=", topic), nil), &result))
	for _, m := range result.Models {
		if m.Wanted {
			wanted = append(wanted, m.Name)
		}
	}
	return result, wanted
}

// capture returns a view of the first model's wall, with both models in view, after change.
func (s *viewerSite) capture(change func(*capture)) []byte {
	var picture bytes.Buffer
	s.must(png.Encode(&picture, image.NewGray(image.Rect(0, 0, 2, 2))))
	in := capture{Title: "Gap", Revisions: s.revisions, Snapshot: picture.Bytes(), Viewpoint: domain.Viewpoint{
		Camera:    &domain.Camera{Direction: domain.Vector{Y: 1}, Up: domain.Vector{Z: 1}, FieldOfView: 60},
		Selection: []domain.Component{{IfcGUID: viewerWall(0)}},
	}}
	change(&in)
	text, err := json.Marshal(in)
	s.must(err)
	return text
}

func TestViewerStoresOnlySoundMeshes(t *testing.T) {
	t.Parallel()
	s := newViewerSite(t)
	file := bytes.NewBufferString("BCFHMESH\x01\x00\x00\x00")
	packer := gzip.NewWriter(file)
	for i := range 100_000 {
		_, _ = fmt.Fprint(packer, i)
	}
	s.must(packer.Close())
	mesh, path := file.Bytes(), fmt.Sprintf("models/%d/mesh", s.revisions[0])
	flipped := func(at int) []byte { return slices.Concat(mesh[:at], []byte{mesh[at] ^ 2}, mesh[at+1:]) }

	s.expect(http.StatusForbidden, domain.Responder, path, mesh)
	for _, bad := range [][]byte{{}, mesh[:12], mesh[:len(mesh)-1], flipped(0), flipped(8), flipped(len(mesh) / 2), flipped(len(mesh) - 6)} {
		s.expect(http.StatusBadRequest, domain.Editor, path, bad)
	}
	s.expect(http.StatusNoContent, domain.Viewer, path, nil)
	s.expect(http.StatusNoContent, domain.Editor, path, mesh)
	if got := s.expect(http.StatusOK, domain.Viewer, path, nil); !bytes.Equal(got, mesh) {
		t.Errorf("got %d bytes back of %d", len(got), len(mesh))
	}

	properties := s.expect(http.StatusOK, domain.Viewer, fmt.Sprintf("models/%d/elements/%s", s.revisions[0], viewerWall(0)), nil)
	if !bytes.Contains(properties, []byte("&lt;Wall&gt;")) {
		t.Errorf("the name is not escaped in %s", properties)
	}

	other, err := s.store.CreateProject(t.Context(), domain.Operator(), "Other")
	s.must(err)
	s.must(s.store.SetMember(t.Context(), domain.Operator(), other.ID, "editor@example.org", domain.Editor))
	s.project = other.ID
	s.expect(http.StatusNotFound, domain.Viewer, "scene", nil)
	s.expect(http.StatusNotFound, domain.Editor, fmt.Sprintf("models/%d/ifc", s.revisions[0]), nil)
	s.expect(http.StatusNoContent, domain.Editor, path, nil)
}

func TestViewerCaptures(t *testing.T) {
	t.Parallel()
	s := newViewerSite(t)
	ctx, operator := t.Context(), domain.Operator()
	asComment := s.capture(func(c *capture) { c.Comment = true })

	s.expect(http.StatusForbidden, domain.Responder, "captures", s.capture(func(*capture) {}))
	for _, bad := range [][]byte{
		[]byte("{"), asComment,
		s.capture(func(c *capture) { c.Title = " " }),
		s.capture(func(c *capture) { c.Snapshot = []byte("<svg/>") }),
		s.capture(func(c *capture) { c.Viewpoint.Camera = nil }),
		s.capture(func(c *capture) { c.Viewpoint.Camera.FieldOfView = 180 }),
		s.capture(func(c *capture) { c.Viewpoint.Camera.Orthogonal = true }),
	} {
		s.expect(http.StatusBadRequest, domain.Editor, "captures", bad)
	}

	foreign, err := s.store.Blobs().Put(ctx, strings.NewReader("another project's file"))
	s.must(err)
	s.expect(http.StatusCreated, domain.Editor, "captures", s.capture(func(c *capture) {
		c.Revisions, c.Viewpoint.Bitmaps = s.revisions[:1], []domain.Bitmap{{Content: foreign}}
	}))
	if got, wanted := s.scene(1); !slices.Equal(wanted, []string{"a.ifc"}) || got.Viewpoints[0].Bitmaps != nil || got.Viewpoints[0].Snapshot.MediaType != "image/png" {
		t.Errorf("the new topic wants %v and has %+v", wanted, got.Viewpoints)
	}
	s.expect(http.StatusNotFound, domain.Editor, "bitmaps/"+foreign.Hash+"?topic=1", nil)

	s.expect(http.StatusForbidden, domain.Viewer, "captures?topic=1", []byte("{"))
	s.expect(http.StatusCreated, domain.Responder, "captures?topic=1", asComment)

	// This topic opens with every model until a viewpoint names an element of one.
	_, err = s.store.CreateTopic(ctx, operator, s.project, &domain.Topic{Title: "Bare"})
	s.must(err)
	for _, topic := range []int{1, 2} {
		s.expect(http.StatusCreated, domain.Editor, fmt.Sprint("captures?topic=", topic), asComment)
		if _, wanted := s.scene(topic); !slices.Equal(wanted, []string{"a.ifc", "b.ifc"}) {
			t.Errorf("topic %d wants %v after a view of both models", topic, wanted)
		}
	}

	pins, more, err := s.store.Pins(ctx, operator, s.project, domain.Expr{}, 1)
	s.must(err)
	if len(pins) != 1 || !more || pins[0].Number != 2 || pins[0].Camera == nil || pins[0].Elements[0].IfcGUID != viewerWall(0) {
		t.Errorf("the newest pin is %+v, and more is %v", pins, more)
	}
}
