//go:build unix

package localpg

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"strconv"
	"syscall"
)

// keeperName, as a program's own name, makes any binary that imports this package a keeper.
const keeperName = "bcfhub-postgres-keeper"

func init() {
	if len(os.Args) != 4 || os.Args[0] != keeperName {
		return
	}
	// Descriptor 3 is the keeper's lock, which must end with this process.
	syscall.CloseOnExec(3)
	if err := keep(folder(os.Args[1]), os.Args[2], os.Args[3] == "throwaway=true"); err != nil {
		fmt.Fprintln(os.Stderr, keeperName+":", err)
		os.Exit(1)
	}
	os.Exit(0)
}

// startKeeper returns a channel that closes when the new keeper exits, or nil if one runs already.
func (s *Server) startKeeper(ctx context.Context) (<-chan struct{}, error) {
	held, err := s.openLock(keeperLock)
	if err != nil {
		return nil, err
	}
	defer func() { _ = held.Close() }()
	if !tryLock(held) {
		return nil, nil
	}
	bin, err := s.binaries()
	if err != nil {
		return nil, err
	}
	c, err := openCluster(s.folder, bin)
	if err != nil {
		return nil, err
	}
	err = c.prepare(ctx, s.options)
	if _ = c.handle.Close(); err != nil {
		return nil, err
	}
	log, err := s.openLog()
	if err != nil {
		return nil, err
	}
	defer func() { _ = log.Close() }()

	self := "/proc/self/exe" // which outlasts an upgrade of the file
	if runtime.GOOS != "linux" {
		if self, err = os.Executable(); err != nil {
			return nil, err
		}
	}
	keeper := &exec.Cmd{
		Path:       self,
		Args:       []string{keeperName, s.path(), bin, "throwaway=" + strconv.FormatBool(s.options.Throwaway)},
		Dir:        "/",
		Stdout:     log,
		Stderr:     log,
		ExtraFiles: []*os.File{held},
		// Out of reach of Ctrl-C: the database must outlast the requests that are being finished.
		SysProcAttr: &syscall.SysProcAttr{Setsid: true},
	}
	if err := keeper.Start(); err != nil {
		return nil, err
	}
	exited := make(chan struct{})
	go func() {
		_ = keeper.Wait()
		close(exited)
	}()
	return exited, nil
}

// keep runs the server until it dies or has no user left. It runs during init, and so on the main
// thread, whose end is what sends the parent-death signal.
func keep(f folder, bin string, throwaway bool) error {
	ctx, unused := signal.NotifyContext(context.Background(), syscall.SIGINT, syscall.SIGTERM)
	defer unused()
	users, err := f.openLock(usersLock)
	if err != nil {
		return err
	}
	defer runtime.KeepAlive(users) // a finalizer would close it, and drop the lock
	c, err := openCluster(f, bin)
	if err != nil {
		return err
	}
	if err := lock(c.handle, exclusive); err != nil {
		return err
	}

	args := []string{"-D", c.inner(clusterDir), "-k", c.inner(socketDir), "-p", "5432", "-c", "listen_addresses=", "-c", "log_checkpoints=off"}
	// A failed statement holds users' text, and megabytes of it would fill the disk further.
	args = append(args, "-c", "log_min_error_statement=panic")
	stop := syscall.SIGINT // PostgreSQL's fast shutdown
	if throwaway {
		args = append(args, "-c", "fsync=off", "-c", "full_page_writes=off", "-c", "max_connections=300")
	}
	server := c.command("postgres", args...)
	server.Stdout, server.Stderr = os.Stdout, os.Stderr
	dieWithParent(server.SysProcAttr)
	if err := server.Start(); err != nil {
		return err
	}
	go func() {
		_ = lock(users, exclusive)
		unused()
	}()
	exited := make(chan error, 1)
	go func() { exited <- server.Wait() }()
	select {
	case err := <-exited:
		return err
	case <-ctx.Done():
	}
	if throwaway {
		stop = syscall.SIGQUIT // which skips the last checkpoint
		defer func() { _ = os.RemoveAll(f.path()) }()
	}
	_ = server.Process.Signal(stop)
	return <-exited
}
