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
	addCommand("restore", "Fill an empty hub from a backup.", &restoreCommand{})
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

// requireHub keeps a mistyped --data from making a new hub, and calling that backed up or healthy.
func (s *settings) requireHub() error {
	dir, err := s.dataDir()
	if err != nil || s.DatabaseURL != "" {
		return err
	}
	if _, err := os.Stat(filepath.Join(dir, "postgres")); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("there is no hub in %s; give the same --data or DATABASE_URL as to serve", dir)
	}
	return nil
}

func contents(m db.Manifest) string {
	count := func(table, one string) string {
		return humanize.Comma(m.Rows(table)) + " " + english.PluralWord(int(m.Rows(table)), one, "")
	}
	return fmt.Sprintf("%s, %s, %s and %s", count("projects", "project"), count("topics", "topic"), count("users", "user"), files(m.Blobs.Count, m.Blobs.Bytes))
}

type restoreCommand struct {
	File      string `arg:"" help:"A file that bcfhub backup wrote."`
	Check     bool   `xor:"mode" help:"Only read the backup through, and say whether it is whole. Needs no hub."`
	LostFiles bool   `xor:"mode" help:"Only put back the files that a hub in use has lost, or that are damaged."`
}

func (c *restoreCommand) Run(ctx context.Context, s *settings) error {
	if info, err := os.Stat(c.File); c.File == "-" || err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a plain file; save the backup as one, and name that", c.File)
	}
	// What goes wrong with the hub is no fault of the file, whose name readFile would put on it.
	var failure error
	err := readFile(ctx, c.File, func(r io.ReaderAt, size int64) error {
		backup, err := db.OpenBackup(r, size)
		if err == nil {
			fmt.Fprintf(os.Stderr, "The backup is of %s, by bcfhub %s. It holds %s.\n",
				backup.Made.Format("2 Jan 2006, 15:04 MST"), backup.Release, contents(backup.Manifest))
			failure = c.use(ctx, s, backup)
		}
		return err
	})
	return errors.Join(err, failure)
}

func (c *restoreCommand) use(ctx context.Context, s *settings, backup *db.BackupFile) error {
	if len(backup.Lost) > 0 {
		fmt.Fprintf(os.Stderr, "It lacks %s that the hub had lost before.\n", english.Plural(len(backup.Lost), "file", ""))
	}
	if c.Check {
		err := backup.Verify(ctx)
		if err == nil {
			fmt.Println("The backup is undamaged, and this version can restore it.")
		}
		return err
	}
	if err := s.requireHub(); err != nil && c.LostFiles {
		return err
	}
	blobs, err := s.openBlobs(ctx)
	if err != nil {
		return err
	}
	return s.withDatabase(ctx, func(url string) error {
		if !c.LostFiles {
			err := backup.Restore(ctx, url, blobs)
			if err == nil {
				fmt.Println("Restored. Start the hub with the same settings.")
			}
			return err
		}
		check, err := db.ExamineBlobs(ctx, url, blobs, true)
		if err != nil {
			return err
		}
		lost := append(check.Missing, check.Damaged...)
		mended, err := backup.Mend(ctx, blobs, lost)
		if err != nil {
			return err
		}
		fmt.Printf("Put back %d of %s.\n", mended, english.Plural(len(lost), "lost file", ""))
		if mended < len(lost) {
			return errors.New("this backup does not have the rest; try another, or add those files to the hub again")
		}
		return nil
	})
}
