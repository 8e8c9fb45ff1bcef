//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

const (
	hubBinary = "bin/bcfhub"
	peersDir  = "cmd/bcfbench/peers"
)

// children are what this program does when it starts itself.
var children = map[string]func(args []string) error{"child-measure": measureChild, "child-ifc": indexChild}

// cost is what a process took, and what it printed.
type cost struct {
	Wall, CPU time.Duration
	Peak      int64
	Output    []byte
}

// measure runs a program by way of a small process in between, because on Linux a child's peak
// memory starts at its parent's.
func (b *bench) measure(args ...string) cost {
	var c cost
	check(json.Unmarshal(b.output(append([]string{must(os.Executable()), "child-measure"}, args...)...), &c))
	return c
}

func measureChild(args []string) error {
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Stderr = os.Stderr
	start := time.Now()
	output, err := cmd.Output()
	if err != nil {
		return err
	}
	state := cmd.ProcessState
	c := cost{time.Since(start), state.UserTime() + state.SystemTime(), int64(state.SysUsage().(*syscall.Rusage).Maxrss), output}
	if runtime.GOOS != "darwin" {
		c.Peak *= 1024
	}
	return json.NewEncoder(os.Stdout).Encode(c)
}

// command leaves out the developer's own settings, which could point a run at real data.
func (b *bench) command(args ...string) *exec.Cmd {
	cmd := exec.CommandContext(b.ctx, args[0], args[1:]...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		ours := strings.HasPrefix(name, "BCFHUB_") && name != "BCFHUB_POSTGRES_BIN" && name != "BCFHUB_CHROMIUM"
		return ours || name == "DATABASE_URL" || strings.HasPrefix(name, "PG")
	})
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	return cmd
}

func (b *bench) output(args ...string) []byte {
	var stderr bytes.Buffer
	cmd := b.command(args...)
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err != nil {
		check(fmt.Errorf("%s: %w\n%s", strings.Join(args, " "), err, stderr.Bytes()))
	}
	return output
}

// peer runs a script of the peers' folder, which prints JSON with its answer and its own timing.
// So neither starting Node.js nor loading a library counts against a peer.
func (b *bench) peer(s *series, answer any, script string, args ...string) {
	c := b.measure(append([]string{"node", filepath.Join(peersDir, script)}, args...)...)
	var timing struct{ Wall, CPU millis }
	check(json.Unmarshal(c.Output, &timing))
	check(json.Unmarshal(c.Output, answer))
	s.addProcess(cost{Wall: timing.Wall.duration(), CPU: timing.CPU.duration(), Peak: c.Peak})
}

// millis is a time as JavaScript gives it.
type millis float64

func (m millis) duration() time.Duration {
	return time.Duration(float64(m) * float64(time.Millisecond))
}

// generated returns the path of a file, which write makes unless the run's folder has it.
func (b *bench) generated(name string, write func(*os.File)) string {
	path := filepath.Join(b.dir, name)
	if _, err := os.Stat(path); err != nil {
		file := must(os.Create(path + ".part"))
		write(file)
		// Or the disk would still be busy with it during a measurement.
		check(file.Sync())
		check(file.Close())
		check(os.Rename(file.Name(), path))
	}
	return path
}
