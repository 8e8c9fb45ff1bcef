package db

import (
	"bytes"
	"errors"
	"image"
	"image/png"
	"io"
	"testing"
)

// failingAt is a file whose storage goes away after so many bytes.
type failingAt struct {
	*bytes.Reader
	limit int
}

func (f failingAt) Read(p []byte) (int, error) {
	left := f.limit - (int(f.Size()) - f.Len())
	if left <= 0 {
		return 0, errStorageAway
	}
	return f.Reader.Read(p[:min(len(p), left)])
}

// The grey picture is kept for good, so it must not stand in for one that could not be fetched.
func TestThumbnailTellsAnOutageFromABadPicture(t *testing.T) {
	var picture bytes.Buffer
	if err := png.Encode(&picture, image.NewGray(image.Rect(0, 0, 300, 300))); err != nil {
		t.Fatal(err)
	}
	for _, limit := range []int{0, picture.Len() / 2} {
		if _, err := shrink(failingAt{bytes.NewReader(picture.Bytes()), limit}, 100); !errors.Is(err, errStorageAway) {
			t.Errorf("after %d bytes: %v", limit, err)
		}
		if grey, err := shrink(io.NewSectionReader(bytes.NewReader(picture.Bytes()), 0, int64(limit)), 100); err != nil || len(grey) == 0 {
			t.Errorf("a picture of only %d bytes: %v", limit, err)
		}
	}
}
