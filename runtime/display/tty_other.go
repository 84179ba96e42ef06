//go:build !(linux || darwin || freebsd || netbsd || windows)

package display

import "os"

// TerminalSize returns the size in cells of the terminal that file is.
// This system offers no way to ask, so nothing counts as a terminal.
func TerminalSize(*os.File) (columns, rows int, ok bool) { return 0, 0, false }

// EnableEscapes makes a terminal obey escape sequences, and returns what undoes that.
func EnableEscapes(*os.File) (restore func()) { return func() {} }

// InForeground reports whether the process may use the terminal. This system has no background jobs.
func InForeground(*os.File) bool { return true }

// PassKeys makes a terminal hand over each key as it is pressed, and returns what undoes that. This system has none.
func PassKeys(*os.File) (restore func()) { return func() {} }

// isKeyboard is for a system where a terminal's input is a device apart from its screen.
func isKeyboard(*os.File) bool { return false }
