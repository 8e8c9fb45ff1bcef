//go:build unix && !linux

package localpg

import "syscall"

// dieWithParent cannot be had here. The next Start stops the orphan.
func dieWithParent(*syscall.SysProcAttr) {}
