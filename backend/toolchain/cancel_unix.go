//go:build unix

package toolchain

import (
	"os/exec"
	"syscall"
)

// cancelWithChildren makes the command's context end the compilers and the linker too, which go would leave running.
func cancelWithChildren(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
}
