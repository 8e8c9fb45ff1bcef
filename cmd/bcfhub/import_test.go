//go:build unix

package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"bcfhub/db/dbtest"
	"bcfhub/domain"
	"bcfhub/importexport/bcfxml"
)

func TestImportAndExportCommands(t *testing.T) {
	in := install(t, nil)
	in.env = []string{"DATABASE_URL=" + dbtest.URL(t)}
	project := strings.TrimSpace(in.run("", "project", "create", "Tower"))
	folder := t.TempDir()
	review, notes, out := filepath.Join(folder, "review.bcf"), filepath.Join(folder, "notes.txt"), filepath.Join(folder, "out.bcf")
	in.must(os.WriteFile(notes, []byte("Minutes"), 0o600))
	in.must(writeFile(review, func(w io.Writer) error {
		_, err := bcfxml.Write(w, bcfxml.V21, &domain.Archive{Topics: []*domain.Topic{
			{GUID: domain.NewGUID(), Title: "Duct"}, {GUID: domain.NewGUID(), Title: "Door"},
		}}, nil)
		return err
	}))

	if said, err := in.command("import", "--project", project, review, notes).CombinedOutput(); err == nil || !strings.Contains(string(said), "notes.txt: This is not a BCF file") {
		t.Errorf("%v: %s", err, said)
	}
	if said := in.run("", "import", "--project", project, review); !strings.Contains(said, "created 2,") {
		t.Error(said)
	}
	in.run("", "export", "--project", project, "--format", "bcf-3.0", "--filter", "title eq 'Door'", "-o", out)
	if said := in.run("", "import", "--project", project, out); !strings.Contains(said, "(BCF 3.0): created 0, updated 0, unchanged 1,") {
		t.Error(said)
	}
}
