//go:build unix

package localpg

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// oldestMajor is the first version that has all that the migrations use.
const oldestMajor = 14

// Where package managers put the server, which is seldom on PATH.
var installPatterns = []string{
	"/usr/lib/postgresql/*/bin/postgres",
	"/usr/pgsql-*/bin/postgres",
	"/usr/lib/postgresql*/bin/postgres",
	"/usr/libexec/postgresql*/postgres",
	"/usr/local/pgsql/bin/postgres",
	"/opt/homebrew/opt/postgresql*/bin/postgres",
	"/usr/local/opt/postgresql*/bin/postgres",
	"/Applications/Postgres.app/Contents/Versions/*/bin/postgres",
}

var versionLine = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)

// installed returns the folders of the installed servers by their major version.
func installed() map[int]string {
	var candidates []string
	if dir := os.Getenv("BCFHUB_POSTGRES_BIN"); dir != "" {
		dir, _ = filepath.Abs(dir)
		candidates = append(candidates, filepath.Join(dir, "postgres"))
	} else {
		for _, pattern := range installPatterns {
			found, _ := filepath.Glob(pattern)
			candidates = append(candidates, found...)
		}
		if onPath, err := exec.LookPath("postgres"); err == nil {
			candidates = append(candidates, onPath)
		}
	}
	servers := map[int]string{}
	for _, program := range candidates {
		program, _ = filepath.EvalSymlinks(program)
		out, _ := exec.Command(program, "--version").Output()
		if match := versionLine.FindSubmatch(out); match != nil {
			major, _ := strconv.Atoi(string(match[1]))
			servers[major] = filepath.Dir(program)
		}
	}
	return servers
}

// binaries returns the folder of the server that made the cluster or, for a new one, of the newest.
func (f folder) binaries() (string, error) {
	servers, newest := installed(), 0
	for major := range servers {
		newest = max(newest, major)
	}
	text, err := os.ReadFile(f.path(clusterDir, "PG_VERSION"))
	if errors.Is(err, os.ErrNotExist) {
		if newest < oldestMajor {
			return "", fmt.Errorf("found no PostgreSQL %d or later. Install it (on Debian and Ubuntu: apt-get install postgresql), "+
				"or set BCFHUB_POSTGRES_BIN to the folder of its programs, or set DATABASE_URL to a server of your own", oldestMajor)
		}
		return servers[newest], nil
	} else if err != nil {
		return "", err
	}
	version := strings.TrimSpace(string(text))
	if major, _ := strconv.Atoi(version); servers[major] != "" {
		return servers[major], nil
	}
	return "", fmt.Errorf(`the database in %[1]s is of PostgreSQL %[2]s, which is not installed. Nothing was changed.
To go on, install PostgreSQL %[2]s, or set BCFHUB_POSTGRES_BIN to its programs; other versions may stay.
To move to a newer version after that, with the hub stopped:
  1. bcfhub --data %[3]s backup hub.zip
  2. mv %[3]s %[3]s.old
  3. bcfhub --data %[3]s restore hub.zip    (this uses the newest version installed)
If you have a recent backup, steps 2 and 3 work without PostgreSQL %[2]s`,
		f.path(clusterDir), version, filepath.Dir(f.path()))
}
