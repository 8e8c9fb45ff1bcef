package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/dustin/go-humanize/english"

	"bcfhub/db"
)

func init() { addCommand("restore", "Fill an empty hub from a backup.", &restoreCommand{}) }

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
