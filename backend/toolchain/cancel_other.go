//go:build !unix

package toolchain

import "os/exec"

// cancelWithChildren has nothing to add here: Ctrl-C reaches every process of the console.
func cancelWithChildren(*exec.Cmd) {}
