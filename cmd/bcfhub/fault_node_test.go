//go:build linux

package main

// The tests in fault_*_test.go run the hub as real processes and break things around it.
// docs/resilience.md says what they hold it to.

import (
	"bufio"
	"bytes"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"bcfhub/db/dbtest"
)

// long is set by make test-faults.
var long = os.Getenv("BCFHUB_LONG") != ""

func scaled(short, full int) int {
	if long {
		return full
	}
	return short
}

// node is a serve command that can be ended and started again.
type node struct {
	*installation
	args []string
	log  sharedLog

	// address is nil while nothing listens, since another program may get the port.
	address atomic.Pointer[string]
	process *exec.Cmd
	greeted chan string
}

type sharedLog struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (l *sharedLog) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(p)
}

func (l *sharedLog) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

// onTestServer makes an installation whose database is on the tests' shared PostgreSQL.
func onTestServer(t *testing.T) (in *installation, databaseURL string) {
	databaseURL, in = dbtest.URL(t), install(t, nil)
	in.env = []string{"DATABASE_URL=" + databaseURL}
	return in, databaseURL
}

// newNode is not yet running.
func newNode(in *installation, args ...string) *node {
	n := &node{installation: in, args: args}
	in.must(os.MkdirAll(n.tempDir(), 0o700))
	in.Cleanup(func() {
		if n.process != nil {
			_ = n.end(syscall.SIGTERM)
		}
		if in.Failed() {
			trouble := regexp.MustCompile(`(?m)^(.*level=(WARN|ERROR)|bcfhub:|panic:).*$`).FindAllString(n.log.String(), -1)
			in.Logf("the hub's last complaints:\n%s", strings.Join(trouble[max(0, len(trouble)-12):], "\n"))
		}
	})
	return n
}

func (n *node) tempDir() string { return filepath.Join(n.home, "tmp") }

func (n *node) start() *node {
	n.Helper()
	n.launch()
	n.awaitGreeting()
	return n
}

func (n *node) launch() {
	n.process = n.command(append([]string{"serve", "--listen", "127.0.0.1:0"}, n.args...)...)
	n.process.Env, n.process.Stderr = append(n.process.Env, "TMPDIR="+n.tempDir()), &n.log
	stdout, err := n.process.StdoutPipe()
	n.must(err)
	n.must(n.process.Start())
	greeted := make(chan string, 1)
	n.greeted = greeted
	go func() {
		line, _ := bufio.NewReader(stdout).ReadString('\n')
		greeted <- regexp.MustCompile(`http\S+`).FindString(line)
	}()
}

func (n *node) awaitGreeting() {
	n.Helper()
	address := <-n.greeted
	if address == "" {
		err, log := n.wait(), n.log.String()
		n.Fatalf("the hub does not start: %v\n%s", err, log[max(0, len(log)-1500):])
	}
	n.address.Store(&address)
}

func (n *node) url() string {
	if address := n.address.Load(); address != nil {
		return *address
	}
	return ""
}

func (n *node) host() string { return strings.TrimPrefix(n.url(), "http://") }

func (n *node) end(signal syscall.Signal) error {
	n.address.Store(nil)
	_ = n.process.Process.Signal(signal)
	return n.wait()
}

func (n *node) wait() error {
	err := n.process.Wait()
	n.process = nil
	n.address.Store(nil)
	return err
}

func (n *node) awaitReady() {
	n.Helper()
	n.awaitStatus(n.url()+"/readyz", http.StatusOK)
}

// postgres returns the processes of the private database in a folder of the installation: its
// keeper, the postmaster, and the postmaster's children. They are fewer while it starts.
func (in *installation) postgres() []int {
	var family []int
	children := map[int][]int{}
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		_, parent := processState(pid)
		children[parent] = append(children[parent], pid)
		line, _ := os.ReadFile("/proc/" + entry.Name() + "/cmdline")
		if len(family) == 0 && bytes.HasPrefix(line, []byte("bcfhub-postgres-keeper\x00"+in.home+"/")) {
			family = append(family, pid)
		}
	}
	for i := 0; i < len(family); i++ {
		family = append(family, children[family[i]]...)
	}
	return family
}

// processState returns the letter that ps shows, or "" for a process that is gone.
func processState(pid int) (state string, parent int) {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	_, _ = fmt.Sscan(string(stat[bytes.LastIndexByte(stat, ')')+1:]), &state, &parent)
	return state, parent
}

func signalAll(signal syscall.Signal, pids ...int) {
	for _, pid := range pids {
		_ = syscall.Kill(pid, signal) // it may have ended with an earlier one
	}
}
