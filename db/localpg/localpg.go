//go:build unix

package localpg

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"time"
)

const (
	// startTimeout allows for crash recovery on a slow disk.
	startTimeout = 5 * time.Minute
	pollInterval = 10 * time.Millisecond
)

// Server is one process's hold on the private PostgreSQL.
type Server struct {
	folder
	options Options
	// handle is the open folder, through which a socket with too long a path is reached.
	handle *os.File
	users  *os.File
	stop   context.CancelFunc
	done   chan struct{}
}

// Start returns once the server in dir takes connections, having created and started it if
// need be. The server runs, and is restarted if it dies, until Close.
func Start(ctx context.Context, dir string, options Options) (_ *Server, err error) {
	if dir, err = filepath.Abs(dir); err != nil {
		return nil, err
	}
	s := &Server{folder: folder(dir), options: options.withDefaults()}
	defer func() {
		if err != nil {
			err = fmt.Errorf("start the private PostgreSQL: %w", err)
			_, _ = s.users.Close(), s.handle.Close()
		}
	}()
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	if s.handle, err = os.Open(dir); err != nil {
		return nil, err
	}
	if len(s.socket()) > maxSocketPath {
		return nil, fmt.Errorf("the path of %s is too long for a socket; choose a data folder with a shorter path", dir)
	}
	if s.users, err = s.openLock(usersLock); err != nil {
		return nil, err
	}
	if err := lock(s.users, shared); err != nil {
		return nil, err
	}
	if err := s.awaitReady(ctx); err != nil {
		return nil, err
	}
	ctx, s.stop = context.WithCancel(context.WithoutCancel(ctx))
	s.done = make(chan struct{})
	go s.supervise(ctx)
	return s, nil
}

// URL is the address of the hub's database. It holds until Close.
func (s *Server) URL() string {
	return "postgres://" + role + "@/" + database + "?host=" + url.QueryEscape(s.socket())
}

// Close gives up the hold. If it was the last, Close returns once the server has stopped.
func (s *Server) Close() error {
	s.stop()
	<-s.done
	defer func() { _, _ = s.users.Close(), s.handle.Close() }()
	for {
		if err := lock(s.users, release); err != nil || !s.held(keeperLock) {
			return err
		}
		if !tryLock(s.users) {
			// Either others use the server, and this returns at once, or the keeper is stopping it.
			return lock(s.users, shared)
		}
		_ = lock(s.users, release)
		time.Sleep(pollInterval)
	}
}

func (s *Server) socket() string {
	path := s.path(socketDir, socketName)
	if len(path) > maxSocketPath && runtime.GOOS == "linux" {
		return fmt.Sprintf("/proc/%d/fd/%d/%s/%s", os.Getpid(), s.handle.Fd(), socketDir, socketName)
	}
	return path
}

// awaitReady starts a keeper whenever there is none, and fails if one that it started gives up.
func (s *Server) awaitReady(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	var exited <-chan struct{}
	for {
		if exited == nil {
			var err error
			if exited, err = s.startKeeper(ctx); err != nil {
				return err
			}
		}
		if s.ready(s.socket()) {
			return nil
		}
		select {
		case <-exited:
			return fmt.Errorf("it stopped; %s ends:\n%s", s.path(logFile), s.logTail())
		case <-ctx.Done():
			return fmt.Errorf("it is not ready; see %s: %w", s.path(logFile), ctx.Err())
		case <-time.After(pollInterval):
		}
	}
}

func (s *Server) supervise(ctx context.Context) {
	defer close(s.done)
	for pause := time.Second; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
		if s.held(keeperLock) {
			continue
		}
		s.options.Log.Warn("the private PostgreSQL has stopped; starting it again", "log", s.path(logFile))
		if err := s.awaitReady(ctx); err == nil {
			pause = time.Second
		} else if !errors.Is(err, context.Canceled) {
			s.options.Log.Error("the private PostgreSQL does not start", "error", err)
			pause = min(2*pause, 10*time.Second)
		}
	}
}
