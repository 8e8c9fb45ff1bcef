package db_test

import (
	"bytes"
	"flag"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"bcfhub/db"
	"bcfhub/db/dbtest"
	"bcfhub/domain"
)

var fixtureRelease = flag.String("write-fixture", "", "first write testdata/backups/`RELEASE`.zip")

// Each release leaves a backup of newLivedIn. It is never changed afterwards.
func TestBackupsOfEveryReleaseRestore(t *testing.T) {
	t.Parallel()
	if *fixtureRelease != "" {
		h := newLivedIn(t, dbtest.URL(t))
		var file bytes.Buffer
		got(db.Backup(t.Context(), h.url, h.Blobs(), &file, *fixtureRelease))(t)
		wantCode(t, os.WriteFile(filepath.Join("testdata", "backups", *fixtureRelease+".zip"), file.Bytes(), 0o644), "")
	}
	fixtures := got(filepath.Glob("testdata/backups/*.zip"))(t)
	if len(fixtures) == 0 {
		t.Fatal("there is no fixture")
	}
	for _, path := range fixtures {
		t.Run(filepath.Base(path), func(t *testing.T) {
			ctx, url := t.Context(), dbtest.EmptyURL(t)
			h := livedIn{Store: restore(t, got(os.ReadFile(path))(t), url)}
			h.admin = domain.Actor{User: got(h.Authenticate(ctx, livedInAdmin, livedInPassword))(t), Source: domain.SourceWeb}
			wantCode(t, dbtest.SQL(t, url).QueryRow("SELECT project_id, id, (SELECT max(id) FROM exchanges WHERE NOT export) FROM drops").Scan(&h.project, &h.drop, &h.undo), "")

			wantPictures := func(want map[string]uint8) {
				t.Helper()
				for _, topic := range dbtest.WholeTopics(t, h.Store, h.admin, h.project) {
					if shade, known := want[topic.Title]; known {
						snapshot := got(h.Blobs().Open(ctx, topic.Viewpoints[0].Snapshot.Hash))(t)
						if seen := shadeOf(t, snapshot); seen != shade || topic.Description != awkwardText || topic.Comments[0].Text != awkwardText {
							t.Errorf("%s has shade %d, want %d: %+v", topic.Title, seen, shade, topic)
						}
						delete(want, topic.Title)
					}
				}
				if len(want) > 0 {
					t.Errorf("these topics are gone: %v", want)
				}
			}
			wantPictures(map[string]uint8{"Duct through beam": 10, "Door too narrow": 40})
			model := got(h.Models(ctx, h.admin, h.project))(t)[0].Latest()
			if elements := got(h.Elements(ctx, h.admin, h.project, model.ID))(t); len(elements) == 0 {
				t.Error("the model has no elements")
			}
			if members := got(h.Members(ctx, h.admin, h.project))(t); !slices.ContainsFunc(members, func(m domain.Member) bool { return m.Role == domain.Editor }) {
				t.Errorf("the members are %v", members)
			}
			h.wantWorking(t)
			wantPictures(map[string]uint8{"Stair too steep": 50})
		})
	}
}

func shadeOf(t *testing.T, file io.ReadCloser) uint8 {
	defer file.Close()
	red, _, _, _ := got(png.Decode(file))(t).At(1, 1).RGBA()
	return uint8(red)
}
