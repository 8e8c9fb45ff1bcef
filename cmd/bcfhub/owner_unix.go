//go:build unix

package main

import (
	"fmt"
	"os"
	"syscall"
)

// checkOwner stops root from writing into another account's folder files that it could then not read.
func checkOwner(dir string) error {
	if info, err := os.Stat(dir); err == nil && os.Geteuid() == 0 {
		if owner := info.Sys().(*syscall.Stat_t).Uid; owner != 0 {
			return fmt.Errorf("%s belongs to another account; run bcfhub as that one, with sudo -u '#%d'", dir, owner)
		}
	}
	return nil
}
