package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"runtime"

	"bcfhub/db"
	"bcfhub/db/blob"
	"bcfhub/db/localpg"
)

// settings are the flags that every command takes.
type settings struct {
	Data        string `env:"BCFHUB_DATA" placeholder:"DIR" help:"Folder for files and the private database. Default: bcfhub in your user data folder."`
	DatabaseURL string `env:"DATABASE_URL" placeholder:"URL" help:"PostgreSQL server to use in place of the private one."`
	LogLevel    string `env:"BCFHUB_LOG_LEVEL" enum:"debug,info,warn,error" default:"info" help:"Least level to log: ${enum}."`
	LogFormat   string `env:"BCFHUB_LOG_FORMAT" enum:"text,json" default:"text" help:"Form of the log: ${enum}."`
}

func (s *settings) setUpLog() {
	var level slog.Level
	_ = level.UnmarshalText([]byte(s.LogLevel)) // kong has checked it
	options := &slog.HandlerOptions{Level: level}
	var handler slog.Handler = slog.NewTextHandler(os.Stderr, options)
	if s.LogFormat == "json" {
		handler = slog.NewJSONHandler(os.Stderr, options)
	}
	slog.SetDefault(slog.New(handler))
}

// withStore runs use on the hub's data. It shares the private PostgreSQL with any other bcfhub
// that has the same data folder.
func (s *settings) withStore(ctx context.Context, use func(*db.Store) error) (err error) {
	dir, err := s.dataDir()
	if err != nil {
		return err
	}
	blobDir := filepath.Join(dir, "blobs")
	if err := checkOwner(blobDir); err != nil {
		return err
	}
	blobs, err := blob.NewDisk(blobDir)
	if err != nil {
		return explainData(err, dir)
	}
	url := s.DatabaseURL
	if url == "" {
		server, startErr := localpg.Start(ctx, filepath.Join(dir, "postgres"), localpg.Options{})
		if startErr != nil {
			return explainData(startErr, dir)
		}
		defer func() { err = errors.Join(err, server.Close()) }()
		url = server.URL()
	}
	store, err := db.Open(ctx, url, blobs)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, store.Close()) }()
	return use(store)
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
