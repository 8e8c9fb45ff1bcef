package db

import (
	"context"

	"bcfhub/domain"
)

// Picture returns a snapshot of one of the export's topics as a JPEG, with side pixels at most.
func (x *Export) Picture(ctx context.Context, snapshot domain.Blob, side int) ([]byte, error) {
	if side == domain.ThumbnailSide {
		var made []struct {
			JPEG []byte `bun:"jpeg"`
		}
		if err := x.store.db.NewRaw("SELECT jpeg FROM thumbnails WHERE snapshot = ?", snapshot.Hash).Scan(ctx, &made); err != nil {
			return nil, err
		}
		if len(made) > 0 {
			return made[0].JPEG, nil
		}
		return x.store.makeThumbnail(ctx, snapshot.Hash)
	}
	file, err := x.store.blobs.Open(ctx, snapshot.Hash)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // only read
	decoding <- struct{}{}
	defer func() { <-decoding }()
	return shrink(file, side)
}
