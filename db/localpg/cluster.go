//go:build unix

package localpg

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// cluster runs PostgreSQL's programs on a folder.
type cluster struct {
	folder
	bin string
	// account is whom they run as in place of root, which PostgreSQL refuses.
	account *syscall.Credential
	// handle is the open folder, which they inherit. It leads them past parent folders that the
	// account may not enter. It is also locked, for as long as any of them lives.
	handle *os.File
}

func openCluster(f folder, bin string) (c *cluster, err error) {
	c = &cluster{folder: f, bin: bin}
	if c.account, err = f.account(); err != nil {
		return nil, err
	}
	c.handle, err = os.Open(string(f))
	return c, err
}

// account returns nil for anyone but root.
func (f folder) account() (*syscall.Credential, error) {
	if os.Geteuid() != 0 {
		return nil, nil
	}
	if info, err := os.Stat(f.path(clusterDir)); err == nil {
		if owner := info.Sys().(*syscall.Stat_t); owner.Uid != 0 {
			return &syscall.Credential{Uid: owner.Uid, Gid: owner.Gid}, nil
		}
	}
	for _, name := range []string{"postgres", "nobody"} {
		if u, err := user.Lookup(name); err == nil {
			uid, _ := strconv.Atoi(u.Uid)
			gid, _ := strconv.Atoi(u.Gid)
			return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}, nil
		}
	}
	return nil, errors.New("it cannot run as root, and there is no account named postgres or nobody; add one, or run as an ordinary user")
}

// inner returns a path in the folder as the programs must spell it. Where it can be had, the
// plain path is better: PostgreSQL's messages and pg_ctl show it.
func (c *cluster) inner(name string) string {
	awkward := len(c.path(socketDir, socketName)) > maxSocketPath || strings.ContainsAny(c.path(), "\",$`\\\n")
	if runtime.GOOS == "linux" && (c.account != nil || awkward) {
		return "/proc/self/fd/3/" + name
	}
	return c.path(name)
}

func (c *cluster) command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(filepath.Join(c.bin, program), args...)
	cmd.Dir = "/"
	// The caller's PG* variables are meant for other servers, and its secrets for itself.
	cmd.Env = []string{"PATH=" + os.Getenv("PATH"), "LD_LIBRARY_PATH=" + os.Getenv("LD_LIBRARY_PATH"), "LC_ALL=C", "TZ=UTC"}
	cmd.ExtraFiles = []*os.File{c.handle}
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: c.account, Setpgid: true}
	return cmd
}

// prepare leaves the folder ready for a server to start in.
func (c *cluster) prepare(ctx context.Context, options Options) error {
	if err := c.stopOrphan(ctx); err != nil {
		return err
	}
	if c.account != nil {
		if err := os.Chmod(c.path(), 0o711); err != nil {
			return err
		}
	}
	// Whoever can reach the socket is trusted, so its folder admits nobody else.
	if err := c.makePrivate(socketDir); err != nil {
		return err
	}
	if _, err := os.Lstat(c.path(clusterDir)); errors.Is(err, os.ErrNotExist) {
		return c.create(options)
	}
	return c.makePrivate(clusterDir)
}

// makePrivate also mends a folder that was copied or restored without its owner and mode.
func (c *cluster) makePrivate(name string) error {
	if err := os.MkdirAll(c.path(name), 0o700); err != nil {
		return err
	}
	info, err := os.Stat(c.path(name))
	if err == nil && c.account != nil && info.Sys().(*syscall.Stat_t).Uid != c.account.Uid {
		err = filepath.WalkDir(c.path(name), func(path string, _ os.DirEntry, err error) error {
			if err != nil || path == c.path(name) {
				return err
			}
			return os.Lchown(path, int(c.account.Uid), int(c.account.Gid))
		})
		if err == nil { // last, so that a run that is cut short is taken up again
			err = os.Chown(c.path(name), int(c.account.Uid), int(c.account.Gid))
		}
	}
	return errors.Join(err, os.Chmod(c.path(name), 0o700))
}

// create builds the cluster under another name, so that one called clusterDir is always whole.
func (c *cluster) create(options Options) (err error) {
	const draft = clusterDir + ".new"
	// Under the plain C locale, lower() and ILIKE know ASCII only.
	for _, locale := range []string{"C.UTF-8", "en_US.UTF-8"} {
		if err := errors.Join(os.RemoveAll(c.path(draft)), c.makePrivate(draft)); err != nil {
			return err
		}
		args := []string{"-D", c.inner(draft), "--username=" + role, "--auth-local=trust", "--auth-host=reject",
			"--encoding=UTF8", "--locale=" + locale, "--lc-collate=C", "--lc-messages=C"}
		if options.Throwaway {
			args = append(args, "--no-sync")
		} else {
			args = append(args, "--data-checksums")
		}
		if err = run(c.command("initdb", args...)); err == nil || !strings.Contains(err.Error(), "invalid locale") {
			break
		}
	}
	if err != nil {
		return err
	}
	single := c.command("postgres", "--single", "-D", c.inner(draft), "-c", "exit_on_error=on", "-c", "fsync="+strconv.FormatBool(!options.Throwaway), "postgres")
	single.Stdin = strings.NewReader("CREATE DATABASE " + database + "\n")
	if err := run(single); err != nil {
		return err
	}
	if err := os.Rename(c.path(draft), c.path(clusterDir)); err != nil {
		return err
	}
	return c.handle.Sync()
}

// stopOrphan ends a server whose keeper was killed, and takes the folder's lock.
func (c *cluster) stopOrphan(ctx context.Context) error {
	for signalled := false; !tryLock(c.handle); {
		if pm := c.postmaster(); !signalled && pm.status == "ready" && c.answers(pm.pid) {
			signalled = syscall.Kill(pm.pid, syscall.SIGINT) == nil
		}
		select {
		case <-ctx.Done():
			return fmt.Errorf("an earlier PostgreSQL still works in %s; stop it: %w", c.path(), ctx.Err())
		case <-time.After(pollInterval):
		}
	}
	// No server of ours lives, though another program may have got its process id by now, which
	// would make PostgreSQL refuse to start. A server started by hand is left for it to detect.
	pm := c.postmaster()
	// One that was killed early has not yet named its socket, or has left the file empty.
	unfinished := pm.status == "" && pm.pid >= 0 // in single-user mode it is negative
	if (unfinished || pm.socketDir == c.inner(socketDir)) && !c.answers(pm.pid) {
		_ = os.Remove(c.path(clusterDir, "postmaster.pid"))
		_ = os.Remove(c.path(socketDir, socketName+".lock"))
	}
	return nil
}

// answers tells whether the process that postmaster.pid names is a server that still listens.
func (c *cluster) answers(pid int) bool {
	socket := c.path(socketDir, socketName)
	if runtime.GOOS == "linux" {
		socket = fmt.Sprintf("/proc/self/fd/%d/%s/%s", c.handle.Fd(), socketDir, socketName)
	}
	return pid > 0 && c.ready(socket)
}

func run(cmd *exec.Cmd) error {
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", cmd.Path, err, out)
	}
	return nil
}
