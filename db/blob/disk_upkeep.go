package blob

import (
	"context"
	"errors"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// List implements Store.
func (d *Disk) List(ctx context.Context) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		err := fs.WalkDir(os.DirFS(d.dir), ".", func(name string, file fs.DirEntry, err error) error {
			entry, ours := entryAt(name)
			switch {
			case name != "." && file.IsDir() && len(name) != 2 && name != retiredFolder:
				return fs.SkipDir // such as lost+found, which cannot be read
			case err != nil || !ours:
				return errors.Join(err, ctx.Err())
			}
			info, err := file.Info()
			if err != nil {
				return unlessAbsent(err)
			}
			if entry.Size, entry.Since = info.Size(), info.ModTime(); !yield(entry, nil) {
				return fs.SkipAll
			}
			return nil
		})
		if err != nil {
			yield(Entry{}, err)
		}
	}
}

// Retire implements Store.
func (d *Disk) Retire(_ context.Context, hash string) error {
	if !IsHash(hash) {
		return errNoHash
	}
	if err := os.MkdirAll(filepath.Join(d.dir, retiredFolder), 0o700); err != nil {
		return err
	}
	if err := errors.Join(os.Chtimes(d.path(hash), time.Time{}, time.Now()), syncDir(d.dir)); err != nil {
		return unlessAbsent(err)
	}
	return unlessAbsent(os.Rename(d.path(hash), filepath.Join(d.dir, retiredName(hash))))
}

// Purge implements Store.
func (d *Disk) Purge(_ context.Context, hash string) error {
	if !IsHash(hash) {
		return errNoHash
	}
	return unlessAbsent(os.Remove(filepath.Join(d.dir, retiredName(hash))))
}

// Owner implements Store.
func (d *Disk) Owner(context.Context) (string, error) {
	owner, err := os.ReadFile(filepath.Join(d.dir, ownerName))
	return strings.TrimSpace(string(owner)), unlessAbsent(err)
}

// SetOwner implements Store.
func (d *Disk) SetOwner(_ context.Context, owner string) error {
	return os.WriteFile(filepath.Join(d.dir, ownerName), []byte(owner+"\n"), 0o600)
}

func unlessAbsent(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
