package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"bcfhub/db"
)

func init() {
	addCommand("backup", "Write the database and the files to one file. The hub can serve meanwhile.", &backupCommand{})
}

type backupCommand struct {
	File string `arg:"" help:"The file to write, a folder for a file named by the time, or - for standard output."`
}

func (c *backupCommand) Run(ctx context.Context, s *settings) error {
	if err := s.requireHub(); err != nil {
		return err
	}
	if info, err := os.Stat(c.File); err == nil && info.IsDir() {
		c.File = filepath.Join(c.File, time.Now().UTC().Format("bcfhub-2006-01-02-150405Z.zip"))
	}
	if info, err := os.Stdout.Stat(); err == nil && c.File == "-" && info.Mode()&fs.ModeCharDevice != 0 {
		return errors.New("a backup is no text for the terminal; name a file, or pipe it to another program")
	}
	blobs, err := s.openBlobs(ctx)
	if err != nil {
		return err
	}
	return s.withDatabase(ctx, func(url string) error {
		var made db.Manifest
		// It holds every project and the webhooks' secrets, so it is for its owner's eyes.
		if err := writeFileAs(c.File, 0o600, func(to io.Writer) (err error) {
			made, err = db.Backup(ctx, url, blobs, to, version())
			return err
		}); err != nil {
			return err
		}
		fmt.Fprintf(os.Stderr, "Backed up %s.\n", contents(made))
		if c.File != "-" {
			fmt.Println(c.File)
		}
		if len(made.LeftOut) > 0 {
			fmt.Fprintf(os.Stderr, "These tables are not the hub's, and were left out: %s\n", strings.Join(made.LeftOut, ", "))
		}
		if len(made.Lost) > 0 {
			return fmt.Errorf("the backup lacks %s that the hub has lost, and is otherwise whole. Keep your earlier backups, and run: bcfhub doctor --verify",
				english.Plural(len(made.Lost), "file", ""))
		}
		if err := db.NoteBackup(ctx, url, made.Made); err != nil {
			fmt.Fprintln(os.Stderr, "The backup is whole, but doctor and the metrics will not know of it:", err)
		}
		return nil
	})
}

func contents(m db.Manifest) string {
	count := func(table, one string) string {
		return humanize.Comma(m.Rows(table)) + " " + english.PluralWord(int(m.Rows(table)), one, "")
	}
	return fmt.Sprintf("%s, %s, %s and %s", count("projects", "project"), count("topics", "topic"), count("users", "user"), files(m.Blobs.Count, m.Blobs.Bytes))
}
