//go:build !linux

package harness

import "os/exec"

// Tether does nothing here: only Linux can tie a process to its parent.
func Tether(cmd *exec.Cmd) *exec.Cmd { return cmd }
