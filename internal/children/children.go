// Package children runs a command so that nothing which it starts outlives it, its context or this process.
package children

import (
	"bytes"
	"os/exec"
)

// CombinedOutput is [Run], with what the command writes.
func CombinedOutput(command *exec.Cmd) ([]byte, error) {
	var output bytes.Buffer
	command.Stdout, command.Stderr = &output, &output
	err := Run(command)
	return output.Bytes(), err
}
