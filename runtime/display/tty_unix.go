//go:build linux || darwin || freebsd || netbsd

package display

import (
	"os"
	"syscall"
	"unsafe"
)

// TerminalSize returns the size in cells of the terminal that file is.
func TerminalSize(file *os.File) (columns, rows int, ok bool) {
	var size struct{ rows, columns, _, _ uint16 }
	_, _, errno := syscall.Syscall(syscall.SYS_IOCTL, file.Fd(), syscall.TIOCGWINSZ, uintptr(unsafe.Pointer(&size)))
	return int(size.columns), int(size.rows), errno == 0
}

// EnableEscapes makes a terminal obey escape sequences, and returns what undoes that.
func EnableEscapes(*os.File) (restore func()) { return func() {} }

// InForeground reports whether the process may use the terminal, and is not a background job of its shell.
func InForeground(file *os.File) bool {
	var group int32
	_, _, errno := syscall.Syscall(syscall.SYS_IOCTL, file.Fd(), syscall.TIOCGPGRP, uintptr(unsafe.Pointer(&group)))
	return errno != 0 || int(group) == syscall.Getpgrp()
}

// isKeyboard is for a system where a terminal's input is a device apart from its screen.
func isKeyboard(*os.File) bool { return false }
