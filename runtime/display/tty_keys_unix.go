//go:build linux || darwin || freebsd || netbsd

package display

import (
	"os"
	"syscall"
	"unsafe"
)

// PassKeys makes a terminal hand over each key as it is pressed, with no echo, and returns what undoes that. Ctrl-C still works.
func PassKeys(file *os.File) (restore func()) {
	control := func(request uintptr, modes *syscall.Termios) bool {
		_, _, errno := syscall.Syscall(syscall.SYS_IOCTL, file.Fd(), request, uintptr(unsafe.Pointer(modes)))
		return errno == 0
	}
	var before syscall.Termios
	if !control(getModes, &before) {
		return func() {}
	}
	modes := before
	modes.Lflag &^= syscall.ICANON | syscall.ECHO
	modes.Cc[syscall.VMIN] = 1
	modes.Cc[syscall.VTIME] = 0
	control(setModes, &modes)
	return func() {
		// In the background the modes are the shell's, and setting them would stop the process.
		if InForeground(file) {
			control(setModes, &before)
		}
	}
}
