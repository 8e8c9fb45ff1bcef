package db_test

import (
	"archive/zip"
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/uptrace/bun"

	"bcfhub/db"
	"bcfhub/db/blob"
	"bcfhub/db/dbtest"
	"bcfhub/domain"
)

func backUp(t *testing.T, url string, blobs blob.Store) []byte {
	t.Helper()
	var file bytes.Buffer
	if made := got(db.Backup(t.Context(), url, blobs, &file, "a test"))(t); len(made.Lost)+len(made.LeftOut) > 0 {
		t.Fatalf("the backup lacks %v and %v", made.Lost, made.LeftOut)
	}
	return file.Bytes()
}

func tryRestore(t *testing.T, file []byte, url string) (blob.Store, error) {
	blobs := got(blob.NewDisk(t.TempDir()))(t)
	backup, err := db.OpenBackup(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return nil, err
	}
	return blobs, backup.Restore(t.Context(), url, blobs)
}

func restore(t *testing.T, file []byte, url string) *db.Store {
	t.Helper()
	store := got(db.Open(t.Context(), url, got(tryRestore(t, file, url))(t)))(t)
	t.Cleanup(func() { _ = store.Close() })
	return store
}

// ownerURL returns an empty database, as a role that owns it and may do nothing else.
func ownerURL(t *testing.T) string {
	role, password := "bcfhub_test_"+strings.ToLower(rand.Text()), rand.Text()
	admin := dbtest.SQL(t, dbtest.EmptyURL(t))
	got(admin.Exec("CREATE ROLE ? LOGIN PASSWORD ?", bun.Ident(role), password))(t)
	t.Cleanup(func() { got(admin.Exec("DROP ROLE ?", bun.Ident(role)))(t) })
	u := got(url.Parse(dbtest.EmptyURL(t)))(t)
	got(admin.Exec("ALTER DATABASE ? OWNER TO ?", bun.Ident(u.Path[1:]), bun.Ident(role)))(t)
	u.User = url.UserPassword(role, password)
	return u.String()
}

// dump describes a database without the backup's help: each row, index, constraint, trigger and sequence.
func dump(t *testing.T, url string) map[string]string {
	conn := got(db.Dial(t.Context(), url))(t)
	defer conn.Close()
	queries := map[string]string{
		"indexes":     "SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'",
		"constraints": "SELECT conrelid::regclass, conname, pg_get_constraintdef(oid), convalidated FROM pg_constraint WHERE connamespace = 'public'::regnamespace",
		"triggers":    "SELECT tgname, tgenabled FROM pg_trigger WHERE NOT tgisinternal",
		"sequences":   "SELECT sequencename, last_value FROM pg_sequences",
		"migrations":  "SELECT name FROM schema_migrations",
	}
	var tables []string
	wantCode(t, conn.NewRaw("SELECT tablename FROM pg_tables WHERE schemaname = 'public' AND tablename NOT IN ('installation', 'schema_migrations')").Scan(t.Context(), &tables), "")
	for _, table := range tables {
		queries["table "+table] = "TABLE " + table
	}
	described := map[string]string{}
	for name, query := range queries {
		var rows []string
		wantCode(t, conn.NewRaw("SELECT whole::text FROM ("+query+") AS whole ORDER BY 1").Scan(t.Context(), &rows), "")
		described[name] = strings.Join(rows, "\n")
	}
	return described
}

func TestRestoreGivesBackEveryRow(t *testing.T) {
	t.Parallel()
	h := newLivedIn(t, ownerURL(t))
	file, before := backUp(t, h.url, h.Blobs()), dump(t, h.url)
	h.url = ownerURL(t)
	h.Store = restore(t, file, h.url)
	after := dump(t, h.url)
	for _, name := range slices.Sorted(maps.Keys(before)) {
		if before[name] != after[name] {
			t.Errorf("%s was\n%s\nand is\n%s", name, before[name], after[name])
		}
	}
	h.wantWorking(t)
}

// hookWriter calls each before it takes any bytes.
type hookWriter struct {
	bytes.Buffer
	each func() error
}

func (w *hookWriter) Write(p []byte) (int, error) {
	if err := w.each(); err != nil {
		return 0, err
	}
	return w.Buffer.Write(p)
}

func TestBackupIsOfOneMoment(t *testing.T) {
	t.Parallel()
	h := newLivedIn(t, dbtest.URL(t))
	// Enough that the file is written to between the table of comments and that of topics.
	var noise strings.Builder
	for range 2000 {
		noise.WriteString(rand.Text())
	}
	got(h.CreateTopic(t.Context(), h.admin, h.project, &domain.Topic{Title: "Long", Comments: []domain.Comment{{Text: noise.String()}}}))(t)
	before, writes := dump(t, h.url), 0
	file := &hookWriter{each: func() (err error) {
		if writes++; writes < 20 {
			_, err = h.CreateTopic(t.Context(), h.admin, h.project, pictured(t, h.Store, fmt.Sprint("Meanwhile ", writes), uint8(100+2*writes)))
		}
		return err
	}}
	got(db.Backup(t.Context(), h.url, h.Blobs(), file, "a test"))(t)
	url := dbtest.EmptyURL(t)
	wantAllBlobs(t, restore(t, file.Bytes(), url))
	for name, after := range dump(t, url) {
		if name != "sequences" && before[name] != after {
			t.Errorf("%s has some of the %d later writes", name, writes)
		}
	}

	full := &hookWriter{each: func() error { return syscall.ENOSPC }}
	if _, err := db.Backup(t.Context(), h.url, h.Blobs(), full, "a test"); !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("onto a full disk: %v", err)
	}
}

func TestOlderBackupIsMigratedWithItsData(t *testing.T) {
	t.Parallel()
	old, project := dbtest.EmptyURL(t), domain.NewGUID()
	sql := dbtest.SQL(t, old)
	wantCode(t, db.MigrateBefore(t.Context(), sql, "_notifications"), "")
	got(sql.Exec(`INSERT INTO projects (id, name, extensions, last_event, created_at) VALUES (?, 'Old', '{}', 7, now())`, project))(t)
	before := dump(t, old)
	file := backUp(t, old, got(blob.NewDisk(t.TempDir()))(t))
	if !maps.Equal(before, dump(t, old)) {
		t.Error("the backup changed the database")
	}

	// Into a hub that has been started once, and so has the newer schema.
	url := dbtest.URL(t)
	got(restore(t, file, url).CreateTopic(t.Context(), domain.Operator(), project, &domain.Topic{Title: "New"}))(t)
	if cursors := dump(t, url)["table log_cursors"]; cursors != "("+project+",7)" {
		t.Errorf("the migration that fills log_cursors from projects left %q", cursors)
	}
}

// rewritten returns the backup with one entry changed, and its zip checksum made right.
func rewritten(t *testing.T, file []byte, prefix string, change func(string) string) []byte {
	var out bytes.Buffer
	to := zip.NewWriter(&out)
	for _, entry := range got(zip.NewReader(bytes.NewReader(file), int64(len(file))))(t).File {
		var content bytes.Buffer
		got(content.ReadFrom(got(entry.Open())(t)))(t)
		text := content.String()
		if strings.HasPrefix(entry.Name, prefix) {
			text = change(text)
		}
		got(got(to.Create(entry.Name))(t).Write([]byte(text)))(t)
	}
	wantCode(t, to.Close(), "")
	return out.Bytes()
}

func TestFailedRestoreLeavesAnEmptyHub(t *testing.T) {
	t.Parallel()
	h := newLivedIn(t, dbtest.URL(t))
	file, url := backUp(t, h.url, h.Blobs()), dbtest.EmptyURL(t)
	flipped := slices.Clone(file)
	for _, entry := range got(zip.NewReader(bytes.NewReader(file), int64(len(file))))(t).File {
		if entry.Name == "tables/viewpoints.tsv" {
			flipped[got(entry.DataOffset())(t)+int64(entry.CompressedSize64)/2] ^= 1
		}
	}
	sql := dbtest.SQL(t, url)
	got(sql.Exec("CREATE TABLE admins_own (note text); INSERT INTO admins_own VALUES ('stays')"))(t)
	wantCode(t, sql.Close(), "")
	for _, c := range []struct {
		want string
		file []byte
	}{
		{"cut short", file[:len(file)-100]},
		{"bcfhub import", exported(t, h.Store, h.project, "bcf-3.0")},
		{"newer bcfhub", rewritten(t, file, "bcfhub-backup.json", func(s string) string { return strings.Replace(s, "0001_users", "9999_future", 1) })},
		{"damaged at blobs/", rewritten(t, file, "blobs/", func(s string) string { return s + "." })},
		{"damaged at tables/viewpoints.tsv", flipped},
		{"damaged at topics", rewritten(t, file, "tables/topics.tsv", func(s string) string { return s[strings.Index(s, "\n")+1:] })},
	} {
		if _, err := tryRestore(t, c.file, url); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	h.Store = restore(t, file, url)
	h.wantWorking(t)
	if own := dump(t, url)["table admins_own"]; own != "(stays)" {
		t.Errorf("a table beside the hub's holds %q", own)
	}
}

func TestRestoreOverwritesNothing(t *testing.T) {
	t.Parallel()
	empty := dbtest.URL(t)
	file := backUp(t, empty, nil)
	running := dbtest.Open(t, empty)
	var waiting sync.WaitGroup
	waiting.Go(func() {
		if _, err := tryRestore(t, file, empty); err == nil || !strings.Contains(err.Error(), "a hub is running") {
			t.Errorf("under a running hub: %v", err)
		}
	})
	for want, prepare := range map[string]struct{ url, sql string }{
		"has projects already": {dbtest.URL(t), `INSERT INTO projects (id, name, extensions, created_at) VALUES ('p', 'P', '{}', now())`},
		"has users already":    {dbtest.URL(t), `INSERT INTO users (email) VALUES ('admin@example.org')`},
		"not the hub's":        {dbtest.EmptyURL(t), `CREATE TABLE events (of_another_program text)`},
		"newer bcfhub":         {dbtest.URL(t), `INSERT INTO schema_migrations (name) VALUES ('9999_future')`},
	} {
		got(dbtest.SQL(t, prepare.url).Exec(prepare.sql))(t)
		if _, err := tryRestore(t, file, prepare.url); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	waiting.Wait()
	wantCode(t, running.Ping(t.Context()), "")
}
