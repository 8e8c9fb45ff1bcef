package db

import (
	"bytes"
	"context"
	"errors"
	"image"
	"image/color"
	_ "image/gif" // a decoder: snapshots come in every format, whatever their name says
	"image/jpeg"
	_ "image/png" // a decoder
	"io"
	"runtime"

	_ "golang.org/x/image/bmp" // a decoder
	"golang.org/x/image/draw"
	_ "golang.org/x/image/webp" // a decoder

	"bcfhub/domain"
)

const (
	thumbnailSide = domain.ThumbnailSide
	// maxThumbnailSource bounds the memory of one decoding, at 4 to 8 bytes a pixel.
	maxThumbnailSource = 50_000_000
)

// decoding limits how many snapshots are unpacked at once, when a new list asks for fifty.
var decoding = make(chan struct{}, min(4, runtime.GOMAXPROCS(0)))

// Thumbnail returns a small JPEG of a viewpoint's snapshot, or with no GUID of the topic's first.
func (s *Store) Thumbnail(ctx context.Context, actor domain.Actor, projectID string, ref domain.TopicRef, viewpointGUID string) ([]byte, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	var rows []struct {
		Snapshot string
		JPEG     []byte `bun:"jpeg"`
	}
	q := r.matching(ref.Filter()).
		Join("JOIN viewpoints AS v ON v.topic_id = t.id AND v.snapshot <> ''").
		Join("LEFT JOIN thumbnails AS small ON small.snapshot = v.snapshot").
		ColumnExpr("v.snapshot, small.jpeg").OrderExpr("v.position").Limit(1)
	if viewpointGUID != "" {
		q = r.filter(q, queryFields{"guid": {kind: domain.KindText, sql: "v.guid", guid: true}}, domain.Compare("guid", domain.OpEq, viewpointGUID))
	}
	if err := q.Scan(ctx, &rows); err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, domain.Errorf(domain.NotFound, "Topic %s has no such snapshot.", ref)
	}
	if rows[0].JPEG != nil {
		return rows[0].JPEG, nil
	}
	return s.makeThumbnail(ctx, rows[0].Snapshot)
}

func (s *Store) makeThumbnail(ctx context.Context, snapshot string) ([]byte, error) {
	decoding <- struct{}{}
	defer func() { <-decoding }()
	file, err := s.blobs.Open(ctx, snapshot)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	small, err := shrink(file, thumbnailSide)
	if err != nil {
		return nil, err
	}
	_, err = s.db.ExecContext(ctx, "INSERT INTO thumbnails (snapshot, jpeg) VALUES (?, ?) ON CONFLICT DO NOTHING", snapshot, small)
	return small, err
}

// watchedFile keeps a failure of the storage, which a decoder would pass off as a bad picture.
type watchedFile struct {
	io.ReadSeeker
	err error
}

func (f *watchedFile) Read(p []byte) (int, error) {
	n, err := f.ReadSeeker.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		f.err = err
	}
	return n, err
}

// shrink gives a plain grey picture for bytes that are no image, so that a list shows no broken one.
func shrink(content io.ReadSeeker, longest int) ([]byte, error) {
	file := &watchedFile{ReadSeeker: content}
	small := image.NewRGBA(image.Rect(0, 0, 16, 10))
	draw.Draw(small, small.Rect, image.NewUniform(color.Gray{Y: 0xd8}), image.Point{}, draw.Src)
	config, _, err := image.DecodeConfig(file)
	if err == nil && config.Width > 0 && config.Height > 0 && config.Width <= maxThumbnailSource/config.Height {
		if _, err := file.Seek(0, io.SeekStart); err != nil {
			return nil, err
		}
		if source, _, err := image.Decode(file); err == nil {
			side := max(config.Width, config.Height, longest)
			small = image.NewRGBA(image.Rect(0, 0, max(1, config.Width*longest/side), max(1, config.Height*longest/side)))
			draw.Draw(small, small.Rect, image.White, image.Point{}, draw.Src)
			draw.BiLinear.Scale(small, small.Rect, source, source.Bounds(), draw.Over, nil)
		}
	}
	if file.err != nil {
		return nil, file.err
	}
	var out bytes.Buffer
	err = jpeg.Encode(&out, small, &jpeg.Options{Quality: 78})
	return out.Bytes(), err
}
