package display

import (
	"os"
	"syscall"
	"unsafe"
)

func kernel32(name string) *syscall.LazyProc { return syscall.NewLazyDLL("kernel32.dll").NewProc(name) }

// TerminalSize returns the size in cells of the terminal that file is.
func TerminalSize(file *os.File) (columns, rows int, ok bool) {
	var info struct {
		_                        [5]int16
		left, top, right, bottom int16
		_                        [2]int16
	}
	done, _, _ := kernel32("GetConsoleScreenBufferInfo").Call(file.Fd(), uintptr(unsafe.Pointer(&info)))
	return int(info.right-info.left) + 1, int(info.bottom-info.top) + 1, done != 0
}

// EnableEscapes makes a terminal obey escape sequences, and returns what undoes that.
func EnableEscapes(file *os.File) (restore func()) {
	const virtualTerminalProcessing = 4
	return changeMode(file, virtualTerminalProcessing, 0)
}

// PassKeys makes a terminal hand over each key as it is pressed, with no echo, and returns what undoes that. Ctrl-C still works.
func PassKeys(file *os.File) (restore func()) {
	const lineInput, echoInput, virtualTerminalInput = 2, 4, 0x200
	return changeMode(file, virtualTerminalInput, lineInput|echoInput)
}

func changeMode(file *os.File, on, off uint32) (restore func()) {
	var mode uint32
	if syscall.GetConsoleMode(syscall.Handle(file.Fd()), &mode) != nil {
		return func() {}
	}
	// A console too old for the mode shows the sequences as text; there is no better course.
	set := func(mode uint32) { _, _, _ = kernel32("SetConsoleMode").Call(file.Fd(), uintptr(mode)) }
	set(mode&^off | on)
	return func() { set(mode) }
}

// InForeground reports whether the process may use the terminal. This system has no background jobs.
func InForeground(*os.File) bool { return true }

// isKeyboard knows a console's input, which has no size.
func isKeyboard(file *os.File) bool {
	var mode uint32
	return syscall.GetConsoleMode(syscall.Handle(file.Fd()), &mode) == nil
}
