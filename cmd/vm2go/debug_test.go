//go:build linux

package main

import (
	"testing"
	"time"
)

func TestTheDebuggerOnATerminal(t *testing.T) {
	t.Parallel()
	const prompt = `\(vm2go\) `
	c := openConsole(t, "SYSCALL READ_INT\nspinning: INC BX\nJMP spinning\n", "exec vm2go debug guest.asm")
	for _, exchange := range [][2]string{
		{"", prompt},
		{"step\r", "input> "},
		{"\x04", `(?s)guest.asm:2 .*` + prompt}, // That ends the input, until a restart.
		{"restart\r", `(?s)guest.asm:1 .*` + prompt},
		{"step\r", "input> "},
		{"4\x03", `(?s)interrupted.*guest.asm:1 .*` + prompt},
		{"\x1b[A\r", "input> "}, // The history has the step.
		{"42\r", `(?s)AX=42.*` + prompt},
		{"brea\tspi\t\r", `(?s)breakpoint 1 at guest.asm:2.*` + prompt},
		{"nonsense\x03", prompt},
		{"delete\r", `(?s)deleted all.*` + prompt},
		{"print AX\r", `(?s)AX = 42 .*` + prompt},
		{"continue\r", "continue\r\n"},
	} {
		c.press(exchange[0])
		c.await(exchange[1])
	}
	// The terminal sends a signal only once the line editor has let go of it.
	time.Sleep(300 * time.Millisecond)
	c.press("\x03")
	c.await(`(?s)interrupted.*=> guest.asm:[23] .*` + prompt)
	c.press("\x04")
	if status, rest := c.end(); status != 0 {
		t.Errorf("status %d after %q", status, rest)
	}
}
