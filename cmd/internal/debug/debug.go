// Package debug is a debugger for guests, which can also run them backwards.
//
// It goes back by restoring a checkpoint and running forwards from there. Meanwhile output is
// dropped, and instructions that read input or use files are replayed from a log.
package debug

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/vm2go/vm2go/cmd/internal/driver"
	"github.com/vm2go/vm2go/cmd/internal/watch"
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
	// numbered counts the points that have been made.
	numbered    int
	changes     watch.Changes
	code        []ir.Span
	interrupted atomic.Bool
	// listed is the line at which a further list goes on, or 0.
	listed int
	out    lineWriter
}

// A command is something that the user can ask for.
type command struct {
	name, alias, arguments, help string
	do                           func(s *Session, argument string) error
	// repeats is set if an empty line does it again.
	repeats bool
}

var errQuit = errors.New("quit")

func commands() []command {
	return []command{
		{"break", "b", "[PLACE] [if CONDITION]", "stop at a label, a line or an 0xaddress; alone, list what is set", (*Session).setBreak, false},
		{"watch", "w", "WHAT", "stop when a label, an [address] or a register changes", (*Session).setWatch, false},
		{"delete", "d", "[N...]", "remove those breakpoints and watches, or all", (*Session).delete, false},
		{"continue", "c", "", "run until something stops the program", (*Session).proceed, true},
		{"step", "s", "[N]", "execute one instruction, or N", (*Session).step, true},
		{"next", "n", "[N]", "the same, but run through calls", (*Session).next, true},
		{"finish", "fin", "", "run until this function returns", (*Session).finish, true},
		{"back", "", "[N]", "undo one instruction, or N", (*Session).back, true},
		{"reverse", "rc", "", "run backwards to a breakpoint, or to just before a watched change", (*Session).reverse, true},
		{"restart", "r", "", "start again, with the same input", (*Session).restart, false},
		{"print", "p", "WHAT", "show a register, a label, an [address] or a sum of them", (*Session).print, true},
		{"registers", "regs", "", "show all registers", (*Session).registers, true},
		{"memory", "x", "ADDRESS [N]", "show N bytes, or slots", (*Session).memory, true},
		{"stack", "", "[N]", "show the top N words of the stack", (*Session).stack, true},
		{"backtrace", "bt", "", "show the calls in progress", (*Session).backtrace, true},
		{"list", "l", "[PLACE]", "show the source around here, or there", (*Session).list, true},
		{"set", "", "WHAT = VALUE", "change a register, a label or an [address]", (*Session).set, false},
		{"screen", "", "[FILE.png]", "show the picture, or save it", (*Session).screen, false},
		{"help", "h", "[COMMAND]", "show this", (*Session).help, false},
		{"quit", "q", "", "leave the debugger", func(*Session, string) error { return errQuit }, false},
	}
}

// habits gives the commands that gdb and Delve have under other names.
var habits = map[string]string{
	"run": "continue", "stepi": "step", "si": "step", "nexti": "next", "ni": "next", "stepout": "finish", "so": "finish",
	"reverse-step": "back", "rs": "back", "reverse-continue": "reverse", "rewind": "reverse", "where": "backtrace",
	"clear": "delete", "breakpoints": "break", "exit": "quit",
}

// lookUp finds a command by its name, its alias or a start of its name that no other has.
func lookUp(word string) (command, error) {
	word = strings.ToLower(word)
	var found []command
	for _, c := range commands() {
		if c.name == word || c.alias == word || c.name == habits[word] {
			return c, nil
		}
		if strings.HasPrefix(c.name, word) {
			found = append(found, c)
		}
	}
	if len(found) != 1 {
		return command{}, fmt.Errorf("there is no command %s; try help", word)
	}
	return found[0], nil
}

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
		if again, err = s.obey(line); errors.Is(err, errQuit) {
			return nil
		} else if err != nil {
			s.say("error: %s", host.Printable(err.Error()))
		}
	}
	return s.out.err
}

// obey does a command, and returns what an empty line would do next.
func (s *Session) obey(line string) (again string, err error) {
	words := strings.Fields(line)
	if len(words) > 1 && slices.Contains([]string{"info", "i"}, words[0]) {
		words = words[1:]
	}
	c, err := lookUp(words[0])
	argument := strings.Join(words[1:], " ")
	switch {
	case err != nil:
		return "", err
	case c.arguments == "" && argument != "":
		return "", fmt.Errorf("%s takes nothing after it", c.name)
	case c.name == "list":
		again = c.name
	case c.repeats:
		again = line
	}
	return again, c.do(s, argument)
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
		s.say("%-30s %-4s  %s", c.name+" "+c.arguments, c.alias, c.help)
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
