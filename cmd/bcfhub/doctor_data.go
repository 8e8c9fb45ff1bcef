package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"bcfhub/db"
	"bcfhub/db/blob"
)

// data checks the folder, the database and the blobs. It migrates nothing.
func (r *checkup) data(ctx context.Context, s *settings, verify bool) {
	r.section("Storage")
	if r.failed(s.requireHub()) {
		return
	}
	blobs, err := s.openBlobs(ctx)
	if r.failed(err) {
		blobs = nil
	} else {
		r.storage(ctx, s, blobs)
	}
	r.section("Database")
	r.failed(s.withDatabase(ctx, func(url string) error {
		e, err := db.Examine(ctx, url, blobs)
		if err != nil {
			return err
		}
		r.server(e)
		if r.hub(e); blobs == nil || e.Applied == 0 || e.Newer != nil {
			return nil
		}
		r.section("Files")
		if e.ForeignBlobs {
			r.warn(db.ErrForeignBlobs.Error(), "")
		}
		check, err := db.ExamineBlobs(ctx, url, blobs, verify)
		if err == nil {
			r.blobs(check, verify)
		}
		return err
	}))
}

func (r *checkup) storage(ctx context.Context, s *settings, blobs blob.Store) {
	dir, _ := s.dataDir() // openBlobs has found it
	// With the time in it, so that it is no blob of the hub, and is truly written.
	probe, err := blobs.Put(ctx, strings.NewReader("bcfhub doctor was here on "+time.Now().Format(time.DateTime)))
	if err == nil {
		err = blob.Verify(ctx, blobs, probe.Hash)
	}
	if err == nil {
		err = blobs.Retire(ctx, probe.Hash)
	}
	if err == nil {
		err = blobs.Purge(ctx, probe.Hash)
	}
	place := filepath.Join(dir, "blobs")
	moving, inBucket := blobs.(blob.Moving)
	if inBucket {
		place = s.S3.URL
	}
	if err != nil {
		r.problem(fmt.Sprintf("A file cannot be stored, read and deleted in %s: %v", place, err), "Check the free space there, and the hub's permissions.")
	} else {
		r.ok("Files can be stored, read and deleted in %s.", place)
	}
	if inBucket {
		for _, err := range moving.From.List(ctx) {
			if !r.failed(err) {
				r.warn("Some files are still in the data folder, where other nodes cannot read them.", "Run: bcfhub blobs move")
			}
			break
		}
	}
	r.space(dir, "the data folder")
	if temp, err := os.CreateTemp("", "bcfhub-doctor-"); err != nil {
		r.problem(fmt.Sprintf("Uploads have no temporary folder: %v", err), "Set TMPDIR to a folder that the hub may write to.")
	} else {
		_, _ = temp.Close(), os.Remove(temp.Name())
		r.space(os.TempDir(), "uploads on their way")
	}
}

func (r *checkup) space(dir, purpose string) {
	free, known := freeSpace(dir)
	text := fmt.Sprintf("%s is free for %s, %s.", humanize.Bytes(free), purpose, dir)
	switch {
	case !known:
	case free < 100<<20:
		r.problem("Only "+text, "Free some space, or enlarge the disk.")
	case free < 2<<30:
		r.warn("Only "+text, "One large model can fill that. Free some space, or enlarge the disk.")
	default:
		r.ok("%s", text)
	}
}

func (r *checkup) server(e db.Examination) {
	if e.Major < 14 {
		r.problem("PostgreSQL "+e.Version+" is too old.", "Use version 14 or later.")
	} else {
		r.ok("PostgreSQL %s answers, and holds %s.", e.Version, humanize.Bytes(uint64(e.Bytes)))
	}
	if !e.MayCreate {
		r.problem("The hub's role may not create tables.", "Make it the owner: ALTER DATABASE name OWNER TO role")
	}
	for _, name := range e.Unsafe {
		harm := "a crash can lose changes that were confirmed"
		if name == "autovacuum" {
			harm = "the database grows and slows down"
		}
		r.warn(fmt.Sprintf("The server has %s off, so %s.", name, harm), "Turn it on in postgresql.conf.")
	}
	if e.MaxConnections < e.ConnectionsNeeded {
		r.warn(fmt.Sprintf("The server takes only %d connections.", e.MaxConnections), fmt.Sprintf("Raise max_connections to %d for each node.", e.ConnectionsNeeded))
	}
	for _, name := range e.BrokenIndexes {
		r.problem("The index "+name+" is invalid.", "Run in psql: REINDEX INDEX "+name)
	}
	if !e.FoldsCase {
		r.warn("The database's locale knows the case of ASCII letters only, so some filters miss Ä for ä.",
			"Back up, and restore into a database created with --locale=C.UTF-8.")
	}
	if e.Skew.Abs() > 30*time.Second {
		r.warn(fmt.Sprintf("The clocks of this machine and the database differ by %s.", e.Skew.Abs().Round(time.Second)), "Set both by NTP.")
	}
}

func (r *checkup) hub(e db.Examination) {
	switch {
	case r.failed(e.Newer):
		return
	case e.Applied == 0:
		r.warn("The database holds no hub yet.", "bcfhub serve makes one, and bcfhub restore brings one in. If you expected one, check DATABASE_URL.")
		return
	case e.Pending > 0:
		r.warn("The schema is "+english.Plural(e.Pending, "migration", "")+" behind this version.", "Run bcfhub backup, which leaves it as it is. The next start migrates it.")
		return
	}
	r.ok("The schema is up to date.")
	if e.Admins == 0 {
		r.warn("No admin can sign in.", "Open the link that serve prints, or run: bcfhub user create EMAIL --admin --password-stdin")
	}
	for _, q := range e.Queues {
		if q.WaitSeconds > 600 {
			r.warn(fmt.Sprintf("Jobs in the queue %q have waited for %s.", q.Queue, time.Duration(q.WaitSeconds)*time.Second), "Check that serve is running, and read its log.")
		}
		if failing := int(q.Retrying + q.Discarded); failing > 0 {
			r.warn(fmt.Sprintf("%s in the queue %q failed lately.", english.Plural(failing, "job", ""), q.Queue), "The log has the cause, or for a webhook its list of deliveries.")
		}
	}
	switch {
	case e.BackedUp.IsZero():
		r.warn("No backup has been made with bcfhub backup.", "Run it every night, and copy the file to another machine.")
	case time.Since(e.BackedUp) > 8*24*time.Hour:
		r.warn("The last backup was made "+humanize.Time(e.BackedUp)+".", "Check the job that runs bcfhub backup.")
	default:
		r.ok("The last backup is of %s.", e.BackedUp.UTC().Format("2 Jan 2006, 15:04 MST"))
	}
}

func (r *checkup) blobs(check db.BlobCheck, verified bool) {
	report := func(lost []db.LostBlob, state, cure string) {
		if len(lost) == 0 {
			return
		}
		what := english.Plural(len(lost), "file is", "files are") + " " + state + ":"
		for _, l := range lost[:min(len(lost), 10)] {
			what += fmt.Sprintf("\n  %s (%s)", l.Hash, l.Table)
		}
		if len(lost) > 10 {
			what += "\n  and more"
		}
		r.problem(what, cure)
	}
	const mend = "bcfhub restore --lost-files BACKUP"
	report(check.Missing, "missing", "If --data and the S3 settings are those of serve, put them back with: "+mend)
	report(check.Damaged, "damaged", "Check the disk, and put them back with: "+mend)
	if verified {
		r.ok("In use, and true to their checksums: %s.", files(check.Named.Count, check.Named.Bytes))
	} else {
		r.ok("In use and present: %s. With --verify they are read too.", files(check.Named.Count, check.Named.Bytes))
	}
	if check.Unnamed.Count > 0 {
		r.ok("Not in use, and collected in time: %s.", files(check.Unnamed.Count, check.Unnamed.Bytes))
	}
}
