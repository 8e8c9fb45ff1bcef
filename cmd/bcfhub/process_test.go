//go:build unix

package main

import (
	"bufio"
	"bytes"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"
)

// TestMain lets the test binary stand in for the real one.
func TestMain(m *testing.M) {
	if filepath.Base(os.Args[0]) == "bcfhub" {
		main()
		return
	}
	os.Exit(m.Run())
}

// installation is a binary and a data folder, in a home folder that only its owner may enter.
type installation struct {
	*testing.T
	home    string
	account *syscall.Credential
	env     []string
}

// install makes one for account, or for whoever runs the tests if that is nil.
func install(t *testing.T, account *syscall.Credential) *installation {
	home, err := os.MkdirTemp("", "bcfhub-home-")
	in := &installation{T: t, home: home, account: account}
	in.must(err)
	t.Cleanup(func() { _ = os.RemoveAll(home) })
	self, err := os.Executable()
	in.must(err)
	if account == nil {
		in.must(os.Symlink(self, filepath.Join(home, "bcfhub")))
		return in
	}
	program, err := os.ReadFile(self)
	in.must(err)
	// No fork while the file is open for writing, or running it fails as "text file busy".
	syscall.ForkLock.RLock()
	err = os.WriteFile(filepath.Join(home, "bcfhub"), program, 0o755)
	syscall.ForkLock.RUnlock()
	in.must(err)
	in.must(os.Chown(home, int(account.Uid), int(account.Gid)))
	return in
}

func (in *installation) must(err error) {
	in.Helper()
	if err != nil {
		in.Fatal(err)
	}
}

func (in *installation) command(args ...string) *exec.Cmd {
	cmd := exec.Command(filepath.Join(in.home, "bcfhub"), args...)
	cmd.Dir = in.home
	cmd.Env = append([]string{"PATH=" + os.Getenv("PATH"), "BCFHUB_POSTGRES_BIN=" + os.Getenv("BCFHUB_POSTGRES_BIN"), "BCFHUB_DATA=data"}, in.env...)
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: in.account, Setpgid: true}
	return cmd
}

// run returns what a command that must succeed prints.
func (in *installation) run(stdin string, args ...string) string {
	in.Helper()
	var stderr bytes.Buffer
	cmd := in.command(args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(stdin), &stderr
	out, err := cmd.Output()
	if err != nil {
		in.Fatalf("%v: %v\n%s", args, err, &stderr)
	}
	return strings.TrimSpace(string(out))
}

type serving struct {
	*exec.Cmd
	in            *installation
	url, setupURL string
	log           bytes.Buffer
}

func (in *installation) serve() *serving {
	in.Helper()
	s := &serving{Cmd: in.command("serve", "--listen", "127.0.0.1:0"), in: in}
	s.Stderr = &s.log
	stdout, err := s.StdoutPipe()
	in.must(err)
	in.must(s.Start())
	in.Cleanup(func() { _, _ = s.Process.Signal(syscall.SIGTERM), s.Wait() })
	// The greeting comes in one write.
	reader := bufio.NewReader(stdout)
	if _, err := reader.Peek(1); err != nil {
		in.Fatalf("serve: %v\n%s", s.Wait(), &s.log)
	}
	greeting, _ := reader.Peek(reader.Buffered())
	links := append(regexp.MustCompile(`http\S+`).FindAllString(string(greeting), -1), "")
	s.url, s.setupURL = links[0], links[1]
	return s
}

// stop signals the process group, as a terminal does, and wants a clean exit.
func (s *serving) stop(signal syscall.Signal) {
	s.in.Helper()
	s.in.must(syscall.Kill(-s.Process.Pid, signal))
	if err := s.Wait(); err != nil && signal != syscall.SIGKILL {
		s.in.Fatalf("after %v: %v\n%s", signal, err, &s.log)
	}
}

func (in *installation) awaitStatus(url string, want int) {
	in.Helper()
	in.await(url+" to answer "+http.StatusText(want), func() bool {
		reply, err := http.Get(url)
		in.must(err)
		defer reply.Body.Close()
		_, _ = io.Copy(io.Discard, reply.Body)
		return reply.StatusCode == want
	})
}

func (in *installation) await(what string, done func() bool) {
	in.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			in.Fatalf("gave up waiting for %s", what)
		}
	}
}
