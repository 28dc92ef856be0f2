package harness

import (
	"os/exec"
	"syscall"
)

// Tether makes a process end with the tests, even if they crash or time out.
func Tether(cmd *exec.Cmd) *exec.Cmd {
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	return cmd
}
