//go:build unix

package main

import (
	"archive/zip"
	"bytes"
	"io"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"bcfhub/db/blob/s3test"
	"bcfhub/db/dbtest"
)

// wantFailure runs a command that must fail, and wants each text in what it prints.
func (in *installation) wantFailure(args []string, texts ...string) {
	in.Helper()
	out, err := in.command(args...).CombinedOutput()
	for _, text := range texts {
		if err == nil || !strings.Contains(string(out), text) {
			in.Errorf("%v: %v; want %q in:\n%s", args, err, text, out)
		}
	}
}

// exports returns the project's CSV, and each entry of its BCF file.
func (in *installation) exports(project string) map[string]string {
	entries := map[string]string{"csv": in.run("", "export", "--project", project, "--format", "csv", "-o", "-")}
	in.run("", "export", "--project", project, "--format", "bcf-3.0", "-o", "export.bcf")
	archive, err := zip.OpenReader(filepath.Join(in.home, "export.bcf"))
	in.must(err)
	defer archive.Close()
	for _, entry := range archive.File {
		file, err := entry.Open()
		in.must(err)
		content, err := io.ReadAll(file)
		in.must(err)
		entries[entry.Name] = string(content)
	}
	return entries
}

func TestABackupIsPrivateOverAnyFile(t *testing.T) {
	t.Parallel()
	in := install(t, nil)
	in.env = []string{"DATABASE_URL=" + dbtest.URL(t)}
	backup := filepath.Join(in.home, "hub.zip")
	in.must(os.WriteFile(backup, nil, 0o644))
	in.run("", "backup", backup)
	if info, err := os.Stat(backup); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the backup is %v, %v", info, err)
	}
}

func TestBackupMovesAHub(t *testing.T) {
	t.Parallel()
	from, to := install(t, nil), install(t, nil)
	from.wantFailure([]string{"backup", "."}, "there is no hub in")
	from.serve()
	project := from.run("", "demo")
	want := from.exports(project)
	backup := filepath.Join(from.home, from.run("", "backup", "."))
	if info, err := os.Stat(backup); err != nil || info.Mode().Perm() != 0o600 || len(want) < 20 {
		t.Fatalf("the backup is %v, %v, and the export has %d entries", info, err, len(want))
	}
	from.wantFailure([]string{"restore", backup}, "has projects already")

	t.Log("from the private database and a folder, to a server and a bucket")
	to.env = append(s3test.Start(t).Env(), "DATABASE_URL="+dbtest.EmptyURL(t))
	to.run("", "restore", "--check", backup)
	to.run("", "restore", backup)
	if !maps.Equal(want, to.exports(project)) {
		t.Error("the restored hub exports something else")
	}

	t.Log("and back, by way of standard output")
	back := install(t, nil)
	piped, err := to.command("backup", "-").Output()
	back.must(err)
	back.must(os.WriteFile(filepath.Join(back.home, "hub.zip"), piped, 0o600))
	back.run("", "restore", "hub.zip")
	back.serve()
	back.env = s3test.Start(t).Env()
	if report := back.run("", "doctor"); !strings.Contains(report, "bcfhub blobs move") {
		t.Errorf("before the move, doctor says:\n%s", report)
	}
	back.run("", "blobs", "move")
	if left, _ := filepath.Glob(filepath.Join(back.home, "data", "blobs", "??", "*")); len(left) > 0 || !maps.Equal(want, back.exports(project)) {
		t.Errorf("after the move, the export differs or %d files are left", len(left))
	}
}

func TestDoctorFindsWhatABackupMends(t *testing.T) {
	t.Parallel()
	in, url := install(t, nil), dbtest.URL(t)
	in.env = []string{"DATABASE_URL=" + url, "BCFHUB_BASEURL=https://hub.example.org"}
	wantReport := func(texts ...string) {
		t.Helper()
		report := in.run("", "doctor", "--verify", "--listen", ":8080")
		for _, text := range texts {
			if !strings.Contains(report, text) {
				t.Errorf("want %q in:\n%s", text, report)
			}
		}
	}
	project := in.run("", "project", "create", "Depot")
	house, err := os.ReadFile("../../importexport/ifc/testdata/house.ifc")
	in.must(err)
	for _, name := range []string{"one.ifc", "two.ifc"} {
		in.must(os.WriteFile(filepath.Join(in.home, name), append(house, strings.Repeat("\n", int(name[0]))...), 0o600))
		in.run("", "model", "add", "--project", project, name)
	}
	wantReport("BCFHUB_BASEURL is no setting", "BCFHUB_TLS_CERT", "No admin", "No backup", "0 problems")
	in.run("", "backup", "whole.zip")

	stored, _ := filepath.Glob(filepath.Join(in.home, "data", "blobs", "??", "*"))
	content, err := os.ReadFile(stored[1])
	in.must(err)
	in.must(os.Remove(stored[0]))
	in.must(os.WriteFile(stored[1], bytes.ToLower(content), 0o600))
	in.wantFailure([]string{"doctor", "--verify"}, "1 file is missing", filepath.Base(stored[0]), "1 file is damaged", "--lost-files", "2 problems")
	in.wantFailure([]string{"backup", "lacking.zip"}, "lacks 2 files")
	in.wantFailure([]string{"restore", "--lost-files", "lacking.zip"}, "0 of 2")
	in.run("", "restore", "--lost-files", "whole.zip")
	wantReport("The last backup is of", "true to their checksums: 2 files")

	_, err = dbtest.SQL(t, url).Exec("INSERT INTO schema_migrations (name) VALUES ('9999_future')")
	in.must(err)
	for _, args := range [][]string{{"doctor"}, {"backup", "x.zip"}, {"serve", "--listen", "127.0.0.1:0"}} {
		in.wantFailure(args, "newer bcfhub", "bcfhub restore FILE")
	}
}
