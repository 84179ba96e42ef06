//go:build unix

package check

import (
	"os/exec"
	"syscall"
)

// endWithItsChildren gives a command its own process group, since a VM is often started by a script. It returns what ends any stragglers.
func endWithItsChildren(command *exec.Cmd) (sweep func()) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
	return func() {
		if command.Process != nil {
			_ = command.Cancel() // The group is normally empty by now.
		}
	}
}
