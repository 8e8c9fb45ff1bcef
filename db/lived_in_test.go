package db_test

import (
	"archive/zip"
	"bytes"
	"image"
	"image/color"
	"image/png"
	"io"
	"os"
	"strings"
	"testing"

	"bcfhub/db"
	"bcfhub/db/dbtest"
	"bcfhub/domain"
	"bcfhub/importexport"
)

const (
	livedInAdmin    = "admin@example.org"
	livedInPassword = "a fixture's password"
	awkwardText     = "Tab\t, line\nbreak, back\\slash, \\N, \\., ? and Ünïcödé 🏗"
)

// livedIn is a small hub in which every column that can name a blob does.
type livedIn struct {
	*db.Store
	url, project string
	admin        domain.Actor
	// drop waits to be confirmed, and undo is an import that has replaced a snapshot.
	drop string
	undo int64
}

func picture(shade uint8) []byte {
	canvas := image.NewGray(image.Rect(0, 0, 4, 3))
	canvas.SetGray(1, 1, color.Gray{Y: shade})
	var file bytes.Buffer
	_ = png.Encode(&file, canvas)
	return file.Bytes()
}

func putBytes(t *testing.T, store *db.Store, content []byte) domain.Blob {
	t.Helper()
	return got(store.Blobs().Put(t.Context(), bytes.NewReader(content)))(t)
}

func pictured(t *testing.T, store *db.Store, title string, shade uint8) *domain.Topic {
	up, along := domain.Vector{Z: 1}, domain.Vector{X: 1}
	return &domain.Topic{
		Title: title, Description: awkwardText, Status: "Open", Type: "Clash", Comments: []domain.Comment{{Text: awkwardText}},
		Snippet: &domain.Snippet{Type: "JSON", Reference: "part.json", Schema: "https://example.org/schema", Content: putBytes(t, store, []byte(title))},
		Viewpoints: []domain.Viewpoint{{
			Camera:   &domain.Camera{Direction: along, Up: up},
			Snapshot: putBytes(t, store, picture(shade)),
			Bitmaps:  []domain.Bitmap{{Format: "png", Content: putBytes(t, store, picture(shade+1)), Normal: along, Up: up, Height: 1}},
		}},
	}
}

func exported(t *testing.T, store *db.Store, project, format string) []byte {
	t.Helper()
	var file bytes.Buffer
	wantCode(t, got(importexport.BeginExport(t.Context(), store, domain.Operator(), project, format, domain.Expr{}))(t).Write(t.Context(), &file), "")
	return file.Bytes()
}

func newLivedIn(t *testing.T, url string) livedIn {
	ctx := t.Context()
	h := livedIn{Store: dbtest.Open(t, url), url: url}
	h.admin = domain.Actor{User: got(h.CreateUser(ctx, domain.Operator(), livedInAdmin, "Admin", livedInPassword, true))(t), Source: domain.SourceWeb}
	h.project = got(h.CreateProject(ctx, h.admin, "Depot"))(t).ID
	wantCode(t, h.SetMember(ctx, h.admin, h.project, "engineer@example.org", domain.Editor), "")
	team := got(h.SaveTeam(ctx, h.admin, h.project, domain.Roster{Name: "Structure", Members: []string{"engineer@example.org"}}))(t)
	got(h.CreateKey(ctx, h.admin, domain.Key{Name: "Checker"}))(t)

	own := pictured(t, h.Store, "Duct through beam", 10)
	document := got(h.AddDocument(ctx, h.admin, h.project, domain.Document{Filename: "note.txt", Content: putBytes(t, h.Store, []byte("A note"))}))(t)
	own.DocumentRefs, own.RestrictedTo = []domain.DocumentRef{{DocumentGUID: document.GUID}}, []string{team.ID}
	own = got(h.CreateTopic(ctx, h.admin, h.project, own))(t)
	got(h.Thumbnail(ctx, h.admin, h.project, domain.ByGUID(own.GUID), own.Viewpoints[0].GUID))(t)
	var twins [2]domain.TopicRef
	for i := range twins {
		twins[i] = domain.ByGUID(got(h.CreateTopic(ctx, h.admin, h.project, &domain.Topic{Title: "Raised twice"}))(t).GUID)
	}
	got(h.MergeTopics(ctx, h.admin, h.project, []domain.RepeatPair{{Topic: twins[1], Earlier: twins[0]}}, false))(t)
	h.addModel(t)
	var places importexport.PlaceFiles
	wantCode(t, places.Add("depot.json", bytes.NewReader(got(os.ReadFile("../importexport/bimjson/testdata/depot.json"))(t))), "")
	got(places.Store(ctx, h.Store, h.admin, h.project))(t)
	h.exchangeFiles(t)
	got(h.StartMeeting(ctx, h.admin, h.project, "Weekly", domain.Query{}))(t)
	wantCode(t, h.Jobs(db.JobConfig{}).CatchUp(ctx), "")
	return h
}

func (h *livedIn) addModel(t *testing.T) {
	var zipped bytes.Buffer
	archive := zip.NewWriter(&zipped)
	got(got(archive.Create("house.ifc"))(t).Write(got(os.ReadFile("../importexport/ifc/testdata/house.ifc"))(t)))(t)
	wantCode(t, archive.Close(), "")
	added := got(importexport.AddModel(t.Context(), h.Store, h.admin, h.project, importexport.ModelFile{Name: "house.ifczip", Body: &zipped}))(t)
	got(h.PutMesh(t.Context(), h.admin, h.project, added.Model.Latest().ID, 0, strings.NewReader("a mesh")))(t)
}

// exchangeFiles imports what a partner's hub exports.
func (h *livedIn) exchangeFiles(t *testing.T) {
	ctx, partner := t.Context(), dbtest.New(t)
	theirs := got(partner.CreateProject(ctx, domain.Operator(), "Theirs"))(t).ID
	raise := func(title string, shade uint8) domain.TopicRef {
		return domain.ByGUID(got(partner.CreateTopic(ctx, domain.Operator(), theirs, pictured(t, partner, title, shade)))(t).GUID)
	}
	file := func() importexport.Upload {
		return importexport.Upload{Name: "partner.bcf", Body: bytes.NewReader(exported(t, partner, theirs, "bcf-3.0"))}
	}
	importer := importexport.Importer{Store: h.Store, Actor: h.admin, ProjectID: h.project}
	redrawn, deleted := raise("Door too narrow", 20), raise("Pipe too low", 30)
	got(importer.Import(ctx, file()))(t)

	wantCode(t, h.DeleteTopic(ctx, h.admin, h.project, deleted), "")
	got(h.EditTopic(ctx, h.admin, h.project, redrawn, func(topic *domain.Topic) error {
		topic.Snippet.Content = putBytes(t, h.Store, []byte("ours"))
		return nil
	}))(t)
	for i, ref := range []domain.TopicRef{redrawn, deleted} {
		got(partner.EditTopic(ctx, domain.Operator(), theirs, ref, func(topic *domain.Topic) error {
			topic.Viewpoints[0].Snapshot = putBytes(t, partner, picture(uint8(40+i)))
			topic.Snippet.Content = putBytes(t, partner, []byte("theirs"))
			topic.Comments = append(topic.Comments, domain.Comment{Text: "Redrawn"})
			return nil
		}))(t)
	}
	h.undo = got(importer.Import(ctx, file()))(t)[0].ID

	raise("Stair too steep", 50)
	uploads := []importexport.Upload{file()}
	h.drop = got(importer.Stage(ctx, func() (next importexport.Upload, _ error) {
		if len(uploads) == 0 {
			return next, io.EOF
		}
		next, uploads = uploads[0], nil
		return next, nil
	}))(t).ID
}

// wantWorking does what needs the blobs that only a drop or a stored state names.
func (h livedIn) wantWorking(t *testing.T) {
	t.Helper()
	got(h.UndoImport(t.Context(), h.admin, h.project, h.undo))(t)
	wantCode(t, importexport.Importer{Store: h.Store, Actor: h.admin, ProjectID: h.project}.Confirm(t.Context(), h.drop, nil), "")
	got(h.CreateTopic(t.Context(), h.admin, h.project, &domain.Topic{Title: "One more"}))(t)
	exported(t, h.Store, h.project, "bcf-3.0")
	wantAllBlobs(t, h.Store)
}

func wantAllBlobs(t *testing.T, store *db.Store) db.BlobCheck {
	t.Helper()
	check := got(store.CheckBlobs(t.Context(), true))(t)
	if len(check.Missing)+len(check.Damaged) > 0 {
		t.Errorf("missing %v, damaged %v", check.Missing, check.Damaged)
	}
	return check
}
