package blob_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"bcfhub/db/blob"
)

func TestPutManyStoresAllOrSaysWhyNot(t *testing.T) {
	dir := t.TempDir()
	store, err := blob.NewDisk(dir)
	if err != nil {
		t.Fatal(err)
	}
	texts := map[string]string{}
	fill := func(from int, outcome error) func(blob.PutFunc) error {
		return func(put blob.PutFunc) error {
			for i := range 80 {
				text := fmt.Sprint("snapshot ", from+i/2)
				stored, err := put(strings.NewReader(text))
				if err != nil {
					return err
				}
				texts[stored.Hash] = text
			}
			return outcome
		}
	}
	if err := blob.PutMany(t.Context(), store, fill(0, nil)); err != nil || len(texts) != 40 {
		t.Fatalf("stored %d blobs: %v", len(texts), err)
	}
	for hash, want := range texts {
		file, err := store.Open(t.Context(), hash)
		if err != nil {
			t.Fatal(err)
		}
		if text, err := io.ReadAll(file); errors.Join(err, file.Close()) != nil || string(text) != want {
			t.Errorf("read %q, want %q: %v", text, want, err)
		}
	}

	refused := errors.New("refused")
	if err := blob.PutMany(t.Context(), store, fill(100, refused)); !errors.Is(err, refused) {
		t.Errorf("got %v from a batch that was refused", err)
	}

	// A file in the place of a blob's folder fails the batch after put has returned.
	hash := "2cf24dba5fb0a30e26e83b2ac5b9e29e1b161e5c1fa7425e73043362938b9824"
	if err := errors.Join(os.RemoveAll(filepath.Join(dir, hash[:2])), os.WriteFile(filepath.Join(dir, hash[:2]), nil, 0o600)); err != nil {
		t.Fatal(err)
	}
	if err := blob.PutMany(t.Context(), store, func(put blob.PutFunc) error { _, err := put(strings.NewReader("hello")); return err }); err == nil {
		t.Error("a blob that could not be stored passed for stored")
	}
	if left, err := os.ReadDir(filepath.Join(dir, "incoming")); err != nil || len(left) > 0 {
		t.Errorf("%d files are left behind: %v", len(left), err)
	}
}
