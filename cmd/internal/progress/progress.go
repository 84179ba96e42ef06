// Package progress keeps one line on a terminal that says what a long job is doing.
package progress

import (
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"github.com/vm2go/vm2go/runtime/display"
	"github.com/vm2go/vm2go/runtime/host"
)

const (
	// quiet is how long a job may take before it shows anything.
	quiet     = time.Second
	period    = 200 * time.Millisecond
	clearLine = "\r\x1b[K"
)

// A Line is a progress line.
type Line struct {
	text          atomic.Pointer[string]
	stop, stopped chan struct{}
	out           *os.File
	shown         bool
}

// Start starts a line on out. It shows nothing unless that is a terminal that can erase it.
func Start(out *os.File) *Line {
	l := &Line{stop: make(chan struct{}), stopped: make(chan struct{}), out: out}
	l.shown = display.IsTerminal(out) && !display.IsDumb()
	l.Set("working")
	go func() {
		defer close(l.stopped)
		if l.shown {
			l.show(out)
		}
	}()
	return l
}

func (l *Line) show(out *os.File) {
	started := time.Now()
	for wait, erase := quiet, ""; ; wait, erase = period, clearLine {
		select {
		case <-l.stop:
			fmt.Fprint(out, erase)
			return
		case <-time.After(wait):
		}
		text := []rune(fmt.Sprintf("[%.0fs] %s", time.Since(started).Seconds(), host.Printable(*l.text.Load())))
		if columns, _, _ := display.TerminalSize(out); columns > 1 {
			text = text[:min(len(text), columns-1)]
		}
		fmt.Fprint(out, clearLine, string(text))
	}
}

// Set changes the text.
func (l *Line) Set(text string) { l.text.Store(&text) }

// Say writes a line that stays.
func (l *Line) Say(text string) {
	if l.shown {
		text = clearLine + text
	}
	fmt.Fprintln(l.out, text)
}

// Stop removes the line.
func (l *Line) Stop() {
	close(l.stop)
	<-l.stopped
}
