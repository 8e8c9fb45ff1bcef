package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"

	"bcfhub/db"
	"bcfhub/db/localpg"
)

// settings are the flags that every command takes.
type settings struct {
	Data        string `env:"BCFHUB_DATA" placeholder:"DIR" help:"Folder for files and the private database. Default: bcfhub in your user data folder."`
	DatabaseURL string `env:"DATABASE_URL" placeholder:"URL" help:"PostgreSQL server to use in place of the private one."`
	LogLevel    string `env:"BCFHUB_LOG_LEVEL" enum:"debug,info,warn,error" default:"info" help:"Least level to log: ${enum}."`
	LogFormat   string `env:"BCFHUB_LOG_FORMAT" enum:"text,json" default:"text" help:"Form of the log: ${enum}."`

	S3 s3Flags `embed:"" prefix:"s3-" group:"Files in S3"`
}

// requireHub keeps a forgotten or mistyped --data from making a second, empty hub.
func (s *settings) requireHub() error {
	dir, err := s.dataDir()
	if err != nil || s.DatabaseURL != "" {
		return err
	}
	if _, err := os.Stat(filepath.Join(dir, "postgres")); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("there is no hub in %s; give the same --data or DATABASE_URL as to serve", dir)
	}
	return nil
}

// withStore runs use on the data of a hub that exists.
func (s *settings) withStore(ctx context.Context, use func(*db.Store) error) error {
	if err := s.requireHub(); err != nil {
		return err
	}
	return s.withStoreOrNew(ctx, use)
}

// withStoreOrNew runs use on the hub's data, and makes the hub if there is none. It shares the
// private PostgreSQL with any other bcfhub that has the same data folder.
func (s *settings) withStoreOrNew(ctx context.Context, use func(*db.Store) error) error {
	blobs, err := s.openBlobs(ctx)
	if err != nil {
		return err
	}
	return s.withDatabase(ctx, func(url string) (err error) {
		store, err := db.Open(ctx, url, blobs)
		if err != nil {
			return err
		}
		defer func() { err = errors.Join(err, store.Close()) }()
		return use(store)
	})
}

// withDatabase runs use while the database at url is up. It migrates nothing.
func (s *settings) withDatabase(ctx context.Context, use func(url string) error) (err error) {
	if s.DatabaseURL != "" {
		return use(s.DatabaseURL)
	}
	dir, err := s.dataDir()
	if err != nil {
		return err
	}
	server, err := localpg.Start(ctx, filepath.Join(dir, "postgres"), localpg.Options{})
	if err != nil {
		return explainData(err, dir)
	}
	defer func() { err = errors.Join(err, server.Close()) }()
	return use(server.URL())
}

func explainData(err error, dir string) error {
	if errors.Is(err, os.ErrPermission) {
		return fmt.Errorf("%w\nRun bcfhub as the owner of %s, or name another folder with --data", err, dir)
	}
	return err
}

func (s *settings) dataDir() (string, error) {
	if s.Data != "" {
		return filepath.Abs(s.Data)
	}
	base, err := userDataDir()
	if err != nil {
		return "", fmt.Errorf("name a data folder with --data or BCFHUB_DATA: %w", err)
	}
	return filepath.Join(base, "bcfhub"), nil
}

func userDataDir() (string, error) {
	if runtime.GOOS == "darwin" || runtime.GOOS == "windows" {
		return os.UserConfigDir()
	}
	if dir := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(dir) {
		return dir, nil
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".local", "share"), err
}
