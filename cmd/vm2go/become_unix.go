//go:build unix

package main

import (
	"fmt"
	"syscall"
)

// become replaces this process with an executable, which then gets the signals and the terminal directly.
func become(path string, argv, env []string) error {
	return fmt.Errorf("cannot start %s: %w", path, syscall.Exec(path, argv, env))
}
