// Package corpus finds, for tests, the standards and public files that are kept outside the
// repository: in the folder that BCFHUB_SHARED names, or else in ../shared.
package corpus

import (
	"os"
	"path/filepath"
	"testing"
)

// Path returns the path of a file or folder such as "corpus/official/3.0" or "spec/xsd".
// If it is absent the test is skipped, or fails under CI=true.
func Path(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(Root(), filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		stop := t.Skipf
		if os.Getenv("CI") == "true" {
			stop = t.Fatalf
		}
		stop("this test needs %s: set BCFHUB_SHARED to the folder that holds it (%v)", name, err)
	}
	return path
}

// Root is that folder, which need not exist.
func Root() string {
	dir := os.Getenv("BCFHUB_SHARED")
	if filepath.IsAbs(dir) {
		return dir
	}
	if dir == "" {
		dir = filepath.Join("..", "shared")
	}
	module, _ := os.Getwd()
	for module != filepath.Dir(module) {
		if _, err := os.Stat(filepath.Join(module, "go.mod")); err == nil {
			break
		}
		module = filepath.Dir(module)
	}
	return filepath.Join(module, dir)
}
