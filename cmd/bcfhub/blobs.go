package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"bcfhub/db"
	"bcfhub/db/blob"
)

func init() {
	addCommand("blobs", "Look after the stored files.", &struct {
		Collect blobsCollectCommand `cmd:"" help:"Free the space of files that nothing uses. A serving hub does so daily."`
		Move    blobsMoveCommand    `cmd:"" help:"Move the files from the data folder to S3. The hub can serve meanwhile."`
	}{})
}

type blobsCollectCommand struct {
	Grace  time.Duration `default:"168h" help:"How long an unused file is set aside before it is deleted. An hour at least."`
	DryRun bool          `help:"Only say what would be done."`
	Adopt  bool          `help:"Collect although another database has marked the files as its own."`
}

func (c *blobsCollectCommand) Run(ctx context.Context, s *settings) error {
	if c.Grace < time.Hour {
		return errors.New("--grace must be 1h or more, or the files of an import under way could be deleted")
	}
	return s.withStore(ctx, func(store *db.Store) error {
		done, err := store.CollectBlobs(ctx, db.Collection{Now: time.Now(), Grace: c.Grace, DryRun: c.DryRun, Adopt: c.Adopt})
		if err != nil {
			return err
		}
		if c.DryRun {
			fmt.Println("Nothing was changed. A run would say:")
		}
		fmt.Printf("Deleted:           %s\nSet aside:         %s\nSet aside earlier: %s\nIn use again:      %s\n",
			files(done.Purged.Count, done.Purged.Bytes), files(done.Retired.Count, done.Retired.Bytes),
			files(done.Waiting.Count, done.Waiting.Bytes), files(done.Revived.Count, done.Revived.Bytes))
		return nil
	})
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
