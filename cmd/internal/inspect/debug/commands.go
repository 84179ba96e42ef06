package debug

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A command is something that the user can ask for.
type command struct {
	name, alias, arguments, help string
	do                           func(s *Session, argument string) error
	// repeats is set if an empty line does it again.
	repeats bool
}

// commands lists all. Those up to quit have the first claim to a start of their names.
func commands() []command {
	return []command{
		{"break", "b", "[PLACE] [if CONDITION]", "stop at a label, a line or an 0xaddress; alone, list what is set", (*Session).setBreak, false},
		{"watch", "w", "WHAT", "stop when a label, an [address] or a register changes", (*Session).setWatch, false},
		{"delete", "d", "[N...]", "remove those breakpoints and watches, or all", (*Session).delete, false},
		{"continue", "c", "[N]", "run until something stops the program, or to the Nth time at this breakpoint", (*Session).proceed, true},
		{"step", "s", "[N]", "execute one instruction, or N; in C--, one statement", (*Session).step, true},
		{"next", "n", "[N]", "the same, but run through calls", (*Session).next, true},
		{"finish", "fin", "", "run until this function returns", (*Session).finish, true},
		{"back", "", "[N]", "undo one instruction, or N", (*Session).back, true},
		{"reverse", "rc", "", "run backwards to a breakpoint, or to just before a watched change", (*Session).reverse, true},
		{"restart", "r", "", "start again, with the same input", (*Session).restart, false},
		{"print", "p", "[/FORMAT] WHAT", "show a register, a variable, an [address] or a sum of them; p/x is in hex", (*Session).print, true},
		{"registers", "regs", "[NAME...]", "show all registers, or those", (*Session).registers, true},
		{"memory", "x", "[/NFU] ADDRESS [N]", "show N bytes, or slots; x/8dh shows 8 decimal units of 2 bytes", (*Session).memory, true},
		{"stack", "", "[N]", "show the top N words of the stack", (*Session).stack, true},
		{"backtrace", "bt", "", "show the calls in progress", (*Session).backtrace, true},
		{"list", "l", "[PLACE]", "show the source around here, or there", (*Session).list, true},
		{"set", "", "WHAT = VALUE", "change a register, a label or an [address]", (*Session).set, false},
		{"screen", "", "[FILE.png]", "show the picture, or save it", (*Session).screen, false},
		{"help", "h", "[COMMAND]", "show this", (*Session).help, false},
		{"quit", "q", "", "leave the debugger", func(*Session, string) error { return errQuit }, false},
		{"info", "i", "TOPIC", "show the registers, breakpoints, display, locals or args", (*Session).info, true},
		{"tbreak", "tb", "[PLACE] [if CONDITION]", "set a breakpoint that stops only once", (*Session).setTemporaryBreak, false},
		{"until", "u", "[PLACE]", "run to a place or past this loop, unless this function returns", (*Session).until, true},
		{"display", "", "[/FORMAT] [WHAT]", "print something at every stop", (*Session).display, false},
		{"undisplay", "", "[N...]", "stop printing those, or all", (*Session).undisplay, false},
		{"stepi", "si", "[N]", "execute one instruction, or N, also in C--", (*Session).stepInstructions, true},
		{"nexti", "ni", "[N]", "the same, but run through calls", (*Session).nextInstructions, true},
	}
}

// habits gives the commands that gdb and Delve have under other names.
var habits = map[string]string{
	"run": "continue", "advance": "until", "stepout": "finish", "so": "finish",
	"reverse-step": "back", "rs": "back", "reverse-continue": "reverse", "rewind": "reverse", "where": "backtrace",
	"clear": "delete", "breakpoints": "break", "exit": "quit",
}

// lookUp finds a command by its name, its alias or a start of its name that no other has.
func lookUp(word string) (command, error) {
	word = strings.ToLower(word)
	all := commands()
	if i := slices.IndexFunc(all, func(c command) bool { return c.name == word || c.alias == word || c.name == habits[word] }); i >= 0 && word != "" {
		return all[i], nil
	}
	var found []command
	for _, c := range all {
		if strings.HasPrefix(c.name, word) {
			found = append(found, c)
		}
		if c.name == "quit" && found != nil {
			break
		}
	}
	if len(found) != 1 {
		return command{}, fmt.Errorf("there is no command %s; try help", word)
	}
	return found[0], nil
}

// obey does a command, and returns what an empty line would do next.
func (s *Session) obey(line string) (again string, err error) {
	words := strings.Fields(line)
	if name, format, found := strings.Cut(words[0], "/"); found {
		words = append([]string{name, "/" + format}, words[1:]...)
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

// info only ever shows something.
func (s *Session) info(argument string) error {
	topic, rest, _ := strings.Cut(argument, " ")
	topic = strings.ToLower(topic)
	is := func(names ...string) bool {
		return topic != "" && slices.ContainsFunc(names, func(name string) bool { return strings.HasPrefix(name, topic) })
	}
	switch {
	case is("registers", "regs"):
		return s.registers(rest)
	case is("breakpoints", "watchpoints"):
		return s.setBreak("")
	case is("display"):
		s.listDisplays()
		return nil
	case is("locals"), is("args"):
		return s.showVariables(is("args"))
	case is("all-registers"):
		return s.registers(rest)
	case is("stack"):
		return s.stack(rest)
	case is("frame"):
		return s.backtrace("")
	}
	if c, err := lookUp(topic); err == nil && slices.Contains([]string{"backtrace", "list", "memory", "print", "screen", "help"}, c.name) {
		return c.do(s, rest)
	}
	return errors.New("info shows registers, breakpoints, display, stack, locals or args")
}
