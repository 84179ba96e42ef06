//go:build !unix && !windows

package children

import "os/exec"

// Run runs a command. This system has no way to reach its children.
func Run(command *exec.Cmd) error { return command.Run() }
