//go:build unix

package localpg

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"bcfhub/db"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t *testing.T, f folder) *Server {
	t.Helper()
	s, err := Start(t.Context(), f.path(), Options{Log: slog.New(slog.DiscardHandler)})
	must(t, err)
	return s
}

func ask(s *Server, query string) (answer string, err error) {
	conn, err := db.Dial(context.Background(), s.URL())
	if err != nil {
		return "", err
	}
	defer conn.Close()
	return answer, conn.QueryRow(query).Scan(&answer)
}

// wantData waits for the row that the test wrote first.
func wantData(t *testing.T, s *Server) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(pollInterval) {
		got, err := ask(s, "SELECT lower(word) FROM kept")
		if got == "überlauf" {
			return
		} else if err == nil || time.Now().After(deadline) {
			t.Fatalf("got %q, %v", got, err)
		}
	}
}

// The steps share a cluster, which is slow to make. Its path is too long for a socket, holds
// characters that PostgreSQL's settings and a shell treat specially, and has a 0700 parent.
func TestServerLife(t *testing.T) {
	parent := t.TempDir()
	must(t, os.Chmod(parent, 0o700))
	f := folder(filepath.Join(parent, strings.Repeat("long ", 25), `a,"b" $c é`))
	if _, err := os.Stat("/proc/self/fd"); err != nil {
		f = folder(parent)
	}
	first := start(t, f)
	_, err := ask(first, "CREATE TABLE kept AS SELECT 'ÜBERLAUF' AS word; SELECT 1")
	must(t, err)

	t.Run("outlives the user that started it, but not the last", func(t *testing.T) {
		second, pid := start(t, f), f.postmaster().pid
		must(t, first.Close())
		wantData(t, second)
		if f.postmaster().pid != pid {
			t.Error("the server was restarted")
		}
		must(t, second.Close())
		if syscall.Kill(pid, 0) == nil || f.postmaster().pid != 0 {
			t.Error("the server has not stopped cleanly")
		}
	})

	t.Run("is restarted when killed", func(t *testing.T) {
		s := start(t, f)
		defer s.Close()
		must(t, syscall.Kill(f.postmaster().pid, syscall.SIGKILL))
		wantData(t, s)
	})

	t.Run("replaces an orphan", func(t *testing.T) {
		bin, err := f.binaries()
		must(t, err)
		c, err := openCluster(f, bin)
		must(t, err)
		must(t, lock(c.handle, exclusive))
		orphan := c.command("postgres", "-D", c.inner(clusterDir), "-k", c.inner(socketDir), "-h", "")
		must(t, orphan.Start())
		defer func() { _ = orphan.Process.Signal(syscall.SIGQUIT) }()
		must(t, c.handle.Close())

		s := start(t, f)
		defer s.Close()
		must(t, orphan.Wait())
		wantData(t, s)
	})

	t.Run("starts after a power cut, when another program has its process id", func(t *testing.T) {
		c, err := openCluster(f, "/bin")
		must(t, err)
		other := c.command("sleep", "600")
		must(t, other.Start())
		defer func() { _, _ = other.Process.Kill(), other.Wait() }()
		must(t, c.handle.Close())
		stale := fmt.Sprintf("%d\n%s\n0\n5432\n%s\n\n0 0\nready   \n", other.Process.Pid, c.inner(clusterDir), c.inner(socketDir))
		must(t, os.WriteFile(f.path(clusterDir, "postmaster.pid"), []byte(stale), 0o644))

		s := start(t, f)
		defer s.Close()
		wantData(t, s)
		var status syscall.WaitStatus
		if pid, _ := syscall.Wait4(other.Process.Pid, &status, syscall.WNOHANG, nil); pid != 0 {
			t.Error("the other program was ended")
		}
	})

	t.Run("starts after a kill that left its lock files empty", func(t *testing.T) {
		must(t, os.WriteFile(f.path(clusterDir, "postmaster.pid"), nil, 0o644))
		must(t, os.WriteFile(f.path(socketDir, socketName+".lock"), nil, 0o644))
		s := start(t, f)
		defer s.Close()
		wantData(t, s)
	})

	t.Run("starts after a kill early in a start, while that process id is still taken", func(t *testing.T) {
		c, err := openCluster(f, "/bin")
		must(t, err)
		unreaped := c.command("true")
		must(t, unreaped.Start())
		defer func() { _ = unreaped.Wait() }()
		must(t, c.handle.Close())
		begun := fmt.Sprintf("%d\n%s\n0\n5432\n\n", unreaped.Process.Pid, c.inner(clusterDir))
		must(t, os.WriteFile(f.path(clusterDir, "postmaster.pid"), []byte(begun), 0o644))
		s := start(t, f)
		defer s.Close()
		wantData(t, s)
	})

	for name, c := range map[string]struct{ file, text, want string }{
		"refuses another major version": {"PG_VERSION", "9.6\n", "install PostgreSQL 9.6"},
		"says why it does not start":    {"postgresql.auto.conf", "no_such_setting = 1\n", "no_such_setting"},
	} {
		t.Run(name, func(t *testing.T) {
			path := f.path(clusterDir, c.file)
			good, err := os.ReadFile(path)
			must(t, err)
			must(t, os.WriteFile(path, []byte(c.text), 0o600))
			if _, err := Start(t.Context(), f.path(), Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v; want %q in it", err, c.want)
			}
			must(t, os.WriteFile(path, good, 0o600))
			s := start(t, f)
			defer s.Close()
			wantData(t, s)
		})
	}
}

func TestThrowawayLeavesNothing(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "postgres")
	s, err := Start(t.Context(), dir, Options{Throwaway: true})
	must(t, err)
	must(t, s.Close())
	if _, err := os.Stat(dir); !os.IsNotExist(err) {
		t.Errorf("the folder is still there: %v", err)
	}
}

func TestMissingServerNamesTheCure(t *testing.T) {
	t.Setenv("BCFHUB_POSTGRES_BIN", t.TempDir())
	if _, err := Start(t.Context(), t.TempDir(), Options{}); err == nil || !strings.Contains(err.Error(), "DATABASE_URL") {
		t.Errorf("got %v", err)
	}
}
