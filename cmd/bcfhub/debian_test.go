//go:build linux

package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// The nightly backup is run by cron, whose PATH is short.
func TestBcfhubctlFindsItsProgramsUnderCron(t *testing.T) {
	t.Parallel()
	if _, err := os.Stat("/etc/debian_version"); err != nil {
		t.Skip("bcfhubctl is for Debian")
	}
	script, err := os.ReadFile("../../deploy/debian/bcfhubctl")
	if err != nil {
		t.Fatal(err)
	}
	opening, _, _ := strings.Cut(string(script), "\nsettings=")
	for _, program := range []string{"setpriv", "runuser", "id", "sleep"} {
		find := exec.Command("/bin/sh", "-c", opening+"\n/bin/sh -c 'command -v "+program+"'")
		find.Env = []string{"PATH=/usr/bin:/bin"}
		if out, err := find.CombinedOutput(); err != nil {
			t.Errorf("%s is not found: %v %s", program, err, out)
		}
	}
}
