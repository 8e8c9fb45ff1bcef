package main

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// inputFile is a file whose reads fail after Ctrl-C.
type inputFile struct {
	ctx  context.Context
	file *os.File
}

func (f inputFile) ReadAt(p []byte, offset int64) (int, error) {
	if err := f.ctx.Err(); err != nil {
		return 0, err
	}
	return f.file.ReadAt(p, offset)
}

// readFile hands an archive to read, and puts the file's name on any error.
func readFile(ctx context.Context, path string, read func(r io.ReaderAt, size int64) error) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s: there is no such file", path)
	case err != nil:
		return err
	case info.IsDir():
		return fmt.Errorf("%s is a folder; name a .bcf or .bcfzip file, or zip the folder first", path)
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s is a pipe or device, and a zip is read from its end; save it as a file first", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	if err = read(inputFile{ctx, file}, info.Size()); ctx.Err() != nil {
		return ctx.Err()
	} else if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// writeFile replaces path only once write has succeeded. "-" is standard output.
func writeFile(path string, write func(io.Writer) error) error {
	return writeFileAs(path, 0o666, write)
}

// writeFileAs is writeFile with the widest mode that the file may have.
func writeFileAs(path string, mode fs.FileMode, write func(io.Writer) error) error {
	if path == "-" {
		return writeBuffered(os.Stdout, write)
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(writeBuffered(file, write), file.Close())
	} else if err == nil {
		mode &= info.Mode().Perm()
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	draft := filepath.Join(filepath.Dir(path), ".bcfhub-"+rand.Text())
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	defer func() { _ = os.Remove(draft) }()
	if err := errors.Join(writeBuffered(file, write), file.Sync(), file.Close()); err != nil {
		return err
	}
	if err := os.Rename(draft, path); err != nil {
		return err
	}
	// So that the name outlasts a power cut too. Not every system can sync a folder.
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		_, _ = folder.Sync(), folder.Close()
	}
	return nil
}

func writeBuffered(w io.Writer, write func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(w, 256<<10)
	if err := write(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}
