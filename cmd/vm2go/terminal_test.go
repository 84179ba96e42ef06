//go:build linux

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
)

// A console is a command on a real pseudo-terminal.
type console struct {
	*testing.T
	command *exec.Cmd
	keys    *os.File
	closed  chan struct{}

	mu     sync.Mutex
	screen strings.Builder
	// seen is how much of the screen earlier calls of await have used up.
	seen int
}

// openConsole runs a shell command in a folder that holds guest.asm.
func openConsole(t *testing.T, source, command string, env ...string) *console {
	c := &console{T: t, command: exec.CommandContext(t.Context(), "sh", "-c", command), closed: make(chan struct{})}
	c.command.Dir = t.TempDir()
	c.command.Env = append(append(os.Environ(), "TERM=xterm", "COLORTERM=", "VM2GO_CACHE="+c.command.Dir), env...)
	err := os.WriteFile(filepath.Join(c.command.Dir, "guest.asm"), []byte(source), 0o666)
	if err == nil {
		c.keys, err = pty.StartWithSize(c.command, &pty.Winsize{Rows: 24, Cols: 80})
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = c.keys.Close() })
	go func() {
		defer close(c.closed)
		for buffer := make([]byte, 4096); ; {
			n, err := c.keys.Read(buffer)
			c.mu.Lock()
			c.screen.Write(buffer[:n])
			c.mu.Unlock()
			if err != nil {
				return
			}
		}
	}()
	return c
}

func (c *console) press(keys string) {
	if _, err := c.keys.WriteString(keys); err != nil {
		c.Fatal(err)
	}
}

// await waits for the next match of a pattern, and returns all that came since the last, up to its end.
func (c *console) await(pattern string) string {
	c.Helper()
	var fresh string
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		c.mu.Lock()
		fresh = c.screen.String()[c.seen:]
		c.mu.Unlock()
		if match := regexp.MustCompile(pattern).FindStringIndex(fresh); match != nil {
			c.seen += match[1]
			return fresh[:match[1]]
		}
	}
	c.Fatalf("no %q in what ends with %q", pattern, fresh[max(len(fresh)-400, 0):])
	return ""
}

// end waits for the command, and returns its status and the rest of the screen.
func (c *console) end() (status int, rest string) {
	_ = c.command.Wait() // The status says it all.
	<-c.closed
	return c.command.ProcessState.ExitCode(), c.screen.String()[c.seen:]
}

const (
	painter = "SYSCALL CLEAR_SCREEN\nagain: SYSCALL PAINT_DISPLAY\nMOV AX, 20\nSYSCALL SLEEP\nJMP again\n"

	setsRegion = `\x1b\[\d+;24r`
	restored   = "\x1b[r\x1b8\x1b[0m\x1b[?25h"
)

func TestTheTerminalGetsTheColoursThatItHas(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ env, want, unwanted string }{
		{"COLORTERM=truecolor", "\x1b[38;2;155;188;15m", ";5;"},
		{"TERM=xterm-256color", "\x1b[38;5;142m", "8;2;"},
		{"TERM=dumb", "", "\x1b"},
	} {
		status, screen := openConsole(t, painter, "vm2go run --interp --frames 3 guest.asm", c.env).end()
		if status != 0 || !strings.Contains(screen, c.want) || strings.Contains(screen, c.unwanted) {
			t.Errorf("%s: status %d, and %.300q", c.env, status, screen)
		}
	}
}

func TestTheTerminalIsRestoredForTheShell(t *testing.T) {
	t.Parallel()
	c := openConsole(t, painter, "exec sh -i", "PS1=ready>", "ENV=")
	c.press("vm2go run guest.asm\n")
	c.await(setsRegion + `[^▀]*▀`)

	c.press("\x1A") // Ctrl-Z
	if before := c.await("Stopped"); !strings.Contains(before, restored) {
		t.Errorf("suspended after %q", before[max(len(before)-200, 0):])
	}
	c.press("bg; sleep 0.3; echo shell''s own\n")
	if during := c.await("shells own"); strings.Contains(during, "\x1b") {
		t.Errorf("a background job wrote %q", during)
	}
	c.press("fg; echo status $?\n")
	c.await(setsRegion + `[^▀]*▀`)

	c.press("\x1C") // Ctrl-\
	if before := c.await("status 131"); !strings.Contains(before, restored) || strings.Contains(before, "goroutine") {
		t.Errorf("quit after %q", before[max(len(before)-200, 0):])
	}
}

func TestKeysReachAGuestUnderItsPicture(t *testing.T) {
	t.Parallel()
	const source = "SYSCALL PAINT_DISPLAY\nagain: SYSCALL READ_CHAR\nSYSCALL PRINT_INT\nSYSCALL READ_INT\nNEG AX\nSYSCALL PRINT_INT\nJMP again\n"
	c := openConsole(t, source, "trap : INT; vm2go run --interp guest.asm; stty -a")
	// A key that comes before the guest asks for one is still echoed.
	awaitKeys := func() {
		for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
			if modes, err := unix.IoctlGetTermios(int(c.keys.Fd()), unix.TCGETS); err != nil || modes.Lflag&unix.ICANON == 0 {
				return
			}
		}
	}
	c.await(setsRegion)
	awaitKeys()
	c.press("z")
	if before := c.await("122"); strings.Contains(before, "z") {
		t.Errorf("the key was echoed: %q", before[max(len(before)-100, 0):])
	}
	for modes := new(unix.Termios); modes != nil && modes.Lflag&unix.ICANON == 0; time.Sleep(5 * time.Millisecond) {
		modes, _ = unix.IoctlGetTermios(int(c.keys.Fd()), unix.TCGETS)
	}
	c.press("779\x7f\r") // A line can be edited.
	c.await(`-77\b`)
	awaitKeys()
	c.press("\x03")
	if _, rest := c.end(); !regexp.MustCompile(`(?s)\sicanon\s.*\secho\s`).MatchString(rest) {
		t.Errorf("the terminal was left as %q", rest)
	}
}

func TestARecordingTakesNoMoreMemoryForBeingLong(t *testing.T) {
	t.Parallel()
	// Two corners change, so each frame is stored whole.
	const source = "mov r1, $frame\nsyscall 1\nret\nframe: syscall 6\ninc r8\nmov [r1], r8\nmov [r1 + 1228792], r8\nret\n"
	resident := func(frames string) int64 {
		c := openConsole(t, source, "exec vm2go run --interp --display none --screenshot a.gif --frames "+frames+" guest.asm")
		if status, screen := c.end(); status != 0 {
			t.Fatal(screen)
		}
		return c.command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss << 10
	}
	if short, long := resident("60"), resident("600"); long-short > 50e6 {
		t.Errorf("60 frames took %d bytes, and 600 took %d", short, long)
	}
}
