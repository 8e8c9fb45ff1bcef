//go:build linux

package main

import (
	"math/rand/v2"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/db/dbtest"
)

// privateSQL connects to the installation's private database.
func (in *installation) privateSQL() *bun.DB {
	return dbtest.SQL(in.T, "postgres://bcfhub@/bcfhub?host="+url.QueryEscape(filepath.Join(in.home, "data", "postgres", "socket")))
}

// freeze stops a process, or returns false if it ends first.
func freeze(in *installation, pid int) (frozen bool) {
	signalAll(syscall.SIGSTOP, pid)
	in.await("a process to stop", func() bool {
		state, _ := processState(pid)
		frozen = state == "T"
		return frozen || state == "" || state == "Z"
	})
	return frozen
}

func TestFaultKills(t *testing.T) {
	t.Parallel()
	hub := newNode(install(t, nil)).start()
	load := startLoad(firstTool(hub))
	killAll := func() {
		postgres := hub.postgres()
		signalAll(syscall.SIGSTOP, append(postgres, hub.process.Process.Pid)...) // so that none sees another go
		hub.address.Store(nil)
		signalAll(syscall.SIGKILL, append(hub.postgres(), postgres...)...)
		_ = hub.end(syscall.SIGKILL)
	}
	// killOne waits for a new postmaster or new children, so that the next round hits a database that has come back.
	killOne := func(pick func(postgres []int) int) func() {
		return func() {
			var postgres []int
			var victim int
			// A child that was ending anyway is no crash.
			hub.await("a process that holds still", func() bool {
				postgres = hub.postgres()
				victim = pick(postgres)
				return freeze(hub.installation, victim)
			})
			signalAll(syscall.SIGKILL, victim)
			hub.await("PostgreSQL to start again", func() bool {
				now := hub.postgres()
				return len(now) > 2 && !slices.ContainsFunc(now[2:], func(pid int) bool { return slices.Contains(postgres, pid) })
			})
		}
	}
	kills := []struct {
		whom string
		kill func()
	}{
		{"the hub", func() { _ = hub.end(syscall.SIGKILL); hub.start() }},
		{"the postmaster", killOne(func(postgres []int) int { return postgres[1] })},
		{"the hub and all of PostgreSQL", func() { killAll(); hub.start() }},
		{"a child of the postmaster", killOne(func(postgres []int) int { return postgres[2+rand.N(len(postgres)-2)] })},
		{"everything, and again while it recovers", func() {
			killAll()
			hub.launch()
			time.Sleep(rand.N(500 * time.Millisecond))
			killAll()
			hub.start()
		}},
		{"the keeper", killOne(func(postgres []int) int { return postgres[0] })},
	}

	var slowest time.Duration
	rounds := scaled(len(kills), 100)
	load.awaitProgress()
	for round := range rounds {
		time.Sleep(rand.N(300 * time.Millisecond))
		start, victim := time.Now(), kills[round%len(kills)]
		victim.kill()
		load.awaitProgress()
		if slowest = max(slowest, time.Since(start)); t.Failed() {
			t.Fatalf("in round %d, which killed %s", round+1, victim.whom)
		}
	}
	t.Logf("%d rounds; from a kill until every kind of write succeeded again took at most %.1f s", rounds, slowest.Seconds())
	load.check(hub.privateSQL())
	hub.run("", "doctor") // which fails if a row names a missing blob
	if left, _ := os.ReadDir(hub.tempDir()); len(left) > rounds/20 {
		t.Errorf("%d temporary files are left", len(left))
	}
}
