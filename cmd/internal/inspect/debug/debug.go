// Package debug is a debugger for guests, which can also run them backwards.
//
// It goes back by restoring a checkpoint and running forwards from there. Meanwhile output is
// dropped, and instructions that read input or use files are replayed from a log.
package debug

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"sync/atomic"

	"github.com/vm2go/vm2go/cmd/internal/inspect/watch"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/host"
)

// A Session is one guest under the debugger.
type Session struct {
	Guest *driver.Guest
	// Options describe the guest's world. If they have no Stdin, its input is asked for.
	Options host.Options
	Console Console

	run    *run
	input  input
	points []*point
	// numbered counts the points that have been made, and displayed the displays.
	numbered    int
	displays    []*autoDisplay
	displayed   int
	changes     watch.Changes
	code        []ir.Span
	interrupted atomic.Bool
	// listed is the line at which a further list goes on, or 0.
	listed int
	out    lineWriter
}

var errQuit = errors.New("quit")

// Interrupt makes the command in progress return to the prompt. Any goroutine may call it.
func (s *Session) Interrupt() { s.interrupted.Store(true) }

// Run takes commands until they end.
func (s *Session) Run() (err error) {
	s.out.stream = s.Options.Stdout
	s.input = input{s: s, source: s.Options.Stdin}
	if err := s.start(); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.run.Core.Close()) }()
	s.showPlace()
	for again := ""; s.out.err == nil; {
		line, err := s.Console.ReadLine("(vm2go) ", s.complete)
		switch {
		case errors.Is(err, ErrInterrupted):
			continue
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		if line = strings.TrimSpace(line); line == "" {
			line = again
		}
		if line == "" || line[0] == '#' {
			continue
		}
		s.interrupted.Store(false)
		s.input.ended = false
		if again, err = s.obey(line); errors.Is(err, errQuit) {
			return nil
		} else if err != nil {
			s.say("error: %s", host.Printable(err.Error()))
		}
	}
	return s.out.err
}

func (s *Session) start() error {
	opts := s.Options
	s.input.at = 0
	opts.Stdin = &s.input
	opts.Stdout = &s.out
	run, err := newRun(s.Guest, opts)
	if err == nil {
		s.run = run
	}
	return err
}

func (s *Session) restart(string) error {
	if err := errors.Join(s.run.Core.Close(), s.start()); err != nil {
		return err
	}
	s.showPlace()
	return nil
}

// say writes a line of the debugger's own.
func (s *Session) say(format string, args ...any) {
	s.out.endLine()
	fmt.Fprintf(&s.out, format+"\n", args...)
}

func (s *Session) help(word string) error {
	shown := commands()
	if word != "" {
		c, err := lookUp(word)
		if err != nil {
			return err
		}
		shown = []command{c}
	}
	for _, c := range shown {
		s.say("%-31s %-4s  %s", c.name+" "+c.arguments, c.alias, c.help)
	}
	if word == "" {
		s.say("An empty line repeats. A condition is like CX == 3 && [total] > 10. Ctrl-C stops a running program.")
	}
	return nil
}

// complete returns the words that could follow some others.
func (s *Session) complete(before []string) (words []string) {
	if len(before) == 0 || before[0] == "help" {
		for _, c := range commands() {
			words = append(words, c.name)
		}
		return words
	}
	for _, symbol := range s.run.Symbols {
		words = append(words, host.Printable(symbol.Name))
	}
	return append(words, s.run.Traits.Registers...)
}
