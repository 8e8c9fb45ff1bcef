package db

import (
	"context"
	"errors"
	"log/slog"
	"time"
)

// keepUp collects blobs once a day, on whichever node finds that due. It is no River job, as a
// large store takes longer than one may.
func (j *Jobs) keepUp(ctx context.Context) {
	for ctx.Err() == nil {
		if err := errors.Join(j.store.pruneToolUse(ctx), j.collectIfDue(ctx)); err != nil && ctx.Err() == nil {
			slog.Warn("upkeep is postponed", "error", err)
		}
		waitFor(ctx, time.Hour, nil)
	}
}

func (j *Jobs) collectIfDue(ctx context.Context) error {
	s, collection := j.store, Collection{Now: time.Now(), Grace: DefaultGrace}
	// At once, and not with the first collection: by then the database may be another.
	if err := s.claimBlobs(ctx, s.db, collection); err != nil {
		return err
	}
	var due bool
	if err := s.db.QueryRowContext(ctx, "SELECT collected < now() - interval '1 day' FROM installation").Scan(&due); err != nil || !due {
		return err
	}
	done, err := s.CollectBlobs(ctx, collection)
	if err == nil {
		slog.Info("collected files", "retired", done.Retired.Count, "revived", done.Revived.Count, "deleted", done.Purged.Count, "freed", done.Purged.Bytes)
	} else if errors.Is(err, errCollecting) {
		return nil
	}
	return err
}
