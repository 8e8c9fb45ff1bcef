//go:build unix

package main

import (
	"net"
	"net/http"
	"os"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"bcfhub/db/dbtest"
)

func TestServeWithPrivateDatabase(t *testing.T) {
	t.Parallel()
	t.Run("as whoever runs the tests", func(t *testing.T) { serveStopAndCrash(install(t, nil)) })
	if os.Geteuid() == 0 {
		t.Run("as an ordinary user", func(t *testing.T) {
			nobody, err := user.Lookup("nobody")
			if err != nil {
				t.Fatal(err)
			}
			uid, _ := strconv.Atoi(nobody.Uid)
			gid, _ := strconv.Atoi(nobody.Gid)
			in := install(t, &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)})
			serveStopAndCrash(in)
			in.account = nil
			if out, err := in.command("project", "list").CombinedOutput(); err == nil || !strings.Contains(string(out), "sudo -u") {
				t.Errorf("root in that user's data folder: %v\n%s", err, out)
			}
		})
	}
}

func serveStopAndCrash(in *installation) {
	postgres := func() int {
		text, _ := os.ReadFile(filepath.Join(in.home, "data", "postgres", "cluster", "postmaster.pid"))
		line, _, _ := strings.Cut(string(text), "\n")
		pid, _ := strconv.Atoi(line)
		return pid
	}
	hub := in.serve()
	if !strings.HasPrefix(hub.setupURL, hub.url+"/setup?token=") {
		in.Fatalf("the set-up link is %q", hub.setupURL)
	}
	in.awaitStatus(hub.url+"/readyz", http.StatusOK)
	project := in.run("", "project", "create", "Depot")
	in.run("a good password\r\n", "user", "create", "admin@example.org", "--admin", "--password-stdin")
	wantData := func(when string) {
		if got := in.run("", "project", "list"); got != project+"\tDepot" {
			in.Fatalf("%s the projects are %q", when, got)
		}
	}

	pid := postgres()
	hub.stop(syscall.SIGINT)
	if syscall.Kill(pid, 0) == nil || postgres() != 0 {
		in.Fatal("Ctrl-C left PostgreSQL running")
	}

	hub = in.serve()
	if hub.setupURL != "" {
		in.Error("a hub with an admin printed a set-up link")
	}
	wantData("after a restart")
	hub.stop(syscall.SIGKILL)
	in.await("PostgreSQL to stop after kill -9", func() bool { return postgres() == 0 })

	hub = in.serve()
	wantData("after kill -9")
	pid = postgres()
	in.must(syscall.Kill(pid, syscall.SIGKILL))
	in.await("PostgreSQL to be restarted", func() bool { return postgres() != pid && postgres() != 0 })
	in.awaitStatus(hub.url+"/readyz", http.StatusOK)
	hub.stop(syscall.SIGTERM)
	wantData("with no hub running")
}

func TestServeWithDatabaseURL(t *testing.T) {
	t.Parallel()
	url, in := dbtest.EmptyURL(t), install(t, nil)
	in.env = []string{"DATABASE_URL=" + url, "BCFHUB_POSTGRES_BIN=" + t.TempDir()}
	hub := in.serve()
	in.awaitStatus(hub.url+"/readyz", http.StatusOK)
	in.run("", "project", "create", "Depot")
	var name string
	if err := dbtest.SQL(t, url).QueryRow("SELECT name FROM projects").Scan(&name); err != nil || name != "Depot" {
		t.Errorf("the server holds %q, %v", name, err)
	}
	hub.stop(syscall.SIGINT)
	if _, err := os.Stat(filepath.Join(in.home, "data", "postgres")); err == nil {
		t.Error("a private database was made too")
	}
}

func TestMistakesNameTheCure(t *testing.T) {
	t.Parallel()
	in := install(t, nil)
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	in.must(err)
	defer taken.Close()
	for want, args := range map[string][]string{
		"choose another port":    {"serve", "--listen", taken.Addr().String()},
		"with no path":           {"serve", "--base-url", "https://example.org/hub"},
		"10.0.0.0/8":             {"serve", "--trusted-proxies", "proxy"},
		"postgres://user":        {"project", "list", "--database-url", "localhost"},
		"add --password-stdin":   {"user", "create", "a@example.org"},
		"A password needs 8":     {"user", "create", "a@example.org", "--password-stdin"},
		`did you mean "project"`: {"projects"},
	} {
		if out, err := in.command(args...).CombinedOutput(); err == nil || !strings.Contains(string(out), want) {
			t.Errorf("%v: %v\n%s", args, err, out)
		}
	}
}

func TestAForgottenDataFolderMakesNoHub(t *testing.T) {
	t.Parallel()
	in := install(t, nil)
	for _, args := range []string{
		"project list", "user list", "key create a@example.org", "model list --project p", "export --project p --format csv -o -", "blobs collect",
	} {
		in.wantFailure(strings.Fields(args), "there is no hub in")
	}
	if _, err := os.Stat(filepath.Join(in.home, "data")); err == nil {
		t.Error("a data folder was made")
	}
}
