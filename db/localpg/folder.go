//go:build unix

package localpg

import (
	"errors"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
)

// What the folder holds. Only the cluster and the socket's folder belong to the server's account.
const (
	clusterDir = "cluster"
	socketDir  = "socket"
	socketName = ".s.PGSQL.5432"
	logFile    = "postgres.log"
	usersLock  = "users.lock"
	keeperLock = "keeper.lock"

	role     = "bcfhub"
	database = "bcfhub"

	// Linux takes 107 bytes, macOS and the BSDs 103.
	maxSocketPath = 103
)

const (
	shared    = syscall.LOCK_SH
	exclusive = syscall.LOCK_EX
	release   = syscall.LOCK_UN
)

// folder is the absolute path of the server's folder.
type folder string

func (f folder) path(names ...string) string {
	return filepath.Join(append([]string{string(f)}, names...)...)
}

func (f folder) openLock(name string) (*os.File, error) {
	return os.OpenFile(f.path(name), os.O_RDWR|os.O_CREATE, 0o600)
}

// held tells whether a process holds the lock exclusively.
func (f folder) held(name string) bool {
	file, err := os.Open(f.path(name))
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	return lock(file, shared|syscall.LOCK_NB) != nil
}

func lock(file *os.File, how int) error {
	for {
		if err := syscall.Flock(int(file.Fd()), how); !errors.Is(err, syscall.EINTR) {
			return err
		}
	}
}

func tryLock(file *os.File) bool { return lock(file, exclusive|syscall.LOCK_NB) == nil }

// postmaster is what postmaster.pid says. It is zero if there is no such file.
type postmaster struct {
	pid       int
	socketDir string
	status    string
}

// postmaster reads the lines that PostgreSQL's src/include/utils/pidfile.h lays down.
func (f folder) postmaster() postmaster {
	text, _ := os.ReadFile(f.path(clusterDir, "postmaster.pid"))
	lines := append(strings.Split(string(text), "\n"), make([]string, 8)...)
	pid, _ := strconv.Atoi(lines[0])
	return postmaster{pid: pid, socketDir: lines[4], status: strings.TrimSpace(lines[7])}
}

// ready dials too, because a server that was killed leaves its status behind.
func (f folder) ready(socket string) bool {
	if f.postmaster().status != "ready" {
		return false
	}
	conn, err := net.Dial("unix", socket)
	return err == nil && conn.Close() == nil
}

// openLog keeps one earlier log once the current one is large.
func (f folder) openLog() (*os.File, error) {
	if info, err := os.Stat(f.path(logFile)); err == nil && info.Size() > 8<<20 {
		_ = os.Rename(f.path(logFile), f.path(logFile+".1"))
	}
	return os.OpenFile(f.path(logFile), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
}

func (f folder) logTail() string {
	text, _ := os.ReadFile(f.path(logFile))
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	return strings.Join(lines[max(0, len(lines)-8):], "\n")
}
