//go:build darwin || freebsd || netbsd

package display

import "syscall"

const getModes, setModes = syscall.TIOCGETA, syscall.TIOCSETA
