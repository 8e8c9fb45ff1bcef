package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"bcfhub/db/blob"
)

func init() {
	addCommand("blobs", "Look after the stored files.", &struct {
		Move blobsMoveCommand `cmd:"" help:"Move the files from the data folder to S3. The hub can serve meanwhile."`
	}{})
}

type blobsMoveCommand struct {
	Keep bool `help:"Leave the files in the data folder too."`
}

func (c *blobsMoveCommand) Run(ctx context.Context, s *settings) error {
	blobs, err := s.openBlobs(ctx)
	if err != nil {
		return err
	}
	moving, ok := blobs.(blob.Moving)
	if !ok {
		return errors.New("there is no bucket to move to; set BCFHUB_S3_URL and its keys, for serve first and then for this command")
	}
	told := time.Now()
	moved, err := moving.Move(ctx, c.Keep, func(m blob.Moved) {
		if time.Since(told) > 5*time.Second {
			told = time.Now()
			fmt.Fprintf(os.Stderr, "%s so far\n", files(m.Blobs, m.Bytes))
		}
	})
	fmt.Printf("Now in the bucket: %s.\n", files(moved.Blobs, moved.Bytes))
	if err != nil {
		return fmt.Errorf("%w\nNothing is lost. Run the command again to move the rest", err)
	}
	if len(moved.Damaged) > 0 {
		return fmt.Errorf("these files are damaged, and were left in the data folder; bcfhub doctor --verify says what to do:\n%s", strings.Join(moved.Damaged, "\n"))
	}
	return nil
}

func files(count int, bytes int64) string {
	if count == 1 {
		return "1 file, " + humanize.Bytes(uint64(bytes))
	}
	return humanize.Comma(int64(count)) + " files, " + humanize.Bytes(uint64(bytes))
}
