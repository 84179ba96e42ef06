//go:build !unix

package check

import "os/exec"

// endWithItsChildren does nothing on a system without process groups.
func endWithItsChildren(*exec.Cmd) (sweep func()) { return func() {} }
