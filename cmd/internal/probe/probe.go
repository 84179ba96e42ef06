// Package probe generates programs for other people's VMs. They use only what the manuals
// define, and print their own state, since nothing else of another VM can be seen.
//
// A program is a row of probes. Each sets up its operands, executes one instruction and prints
// the result, and relies on no other. So a difference can be traced to a probe, and the rest dropped.
package probe

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A Probe tries one instruction.
type Probe struct {
	// Name is the instruction or the syscall.
	Name  string
	Parts []Part
}

// A Part is lines that stand or go together.
type Part struct {
	// Code comes in the order of the parts, Print after all of that, and Data apart from the code.
	Code, Print, Data []string
	Input             string
	// Optional is set if the probe still means something without it.
	Optional bool
	// Shows is set if it prints one word, which is about something that many instructions share, such as a flag.
	Shows string
}

// The things that many instructions share.
const (
	equality = "the condition of equality"
	order    = "the conditions of order"
)

// A Program is probes for one machine.
type Program struct {
	Machine string
	Probes  []Probe
	frame
}

// A frame is what a machine's programs have around their probes.
type frame struct {
	// head comes first, and then the data if dataFirst is set, start, the probes, and end.
	head, start, end []string
	dataFirst        bool
	// separator prints what follows each word, and terminator what ends a probe's output, which is Terminator.
	separator, terminator []string
	Terminator            string
	Extension             string
}

// A Request says what programs may use.
type Request struct {
	// Without lists the instructions and syscalls to leave out, in capitals.
	Without []string
	// Original asks for programs that are right for the original VM.
	Original bool
	// SelfContained leaves out input and faults, so that output is all that a program needs beside it.
	SelfContained bool
}

// A kit is all that one machine's programs are made from.
type kit struct {
	frame
	probes []func()
	// fault writes a probe that ends the program.
	fault func()
}

// A writer writes one probe after another.
type writer struct {
	*rand.Rand
	Request
	probe  Probe
	labels int
	// halts asks for the program to end in the machine's other way.
	halts bool
}

func (w *writer) kit(machine string) kit {
	switch machine {
	case "x366":
		return x366Kit(w)
	case "bof":
		return bofKit(w)
	}
	return blackboxKit(w, int(machine[len(machine)-1]-'0'))
}

// Kinds returns how many probes it takes to have one of each kind.
func Kinds(machine string) int {
	return len((&writer{Rand: rand.New(rand.NewPCG(0, 0))}).kit(machine).probes)
}

// New returns a program of up to count probes. They take the kinds in turn, from the one numbered first.
func New(machine string, request Request, seed uint64, first, count int) Program {
	w := &writer{Rand: rand.New(rand.NewPCG(seed, 0x70726F6265)), Request: request}
	k := w.kit(machine)
	p := Program{Machine: machine, frame: k.frame}
	for _, lines := range [...]*[]string{&p.separator, &p.terminator, &p.end} {
		*lines = slices.DeleteFunc(*lines, w.lacks)
	}

	add := func(write func()) {
		w.probe = Probe{}
		if write(); w.keepAllowed() {
			p.Probes = append(p.Probes, w.probe)
		}
	}
	for i := 0; len(p.Probes) < count && i < count*len(k.probes); i++ {
		add(k.probes[(first+i)%len(k.probes)])
	}
	if w.halts {
		slices.Reverse(p.end)
	}
	p.end = p.end[:min(len(p.end), 1)]
	if !w.SelfContained && w.IntN(25) == 0 && p.Probes != nil {
		add(k.fault)
	}
	return p
}

// keepAllowed drops the parts that need what is left out, and reports whether the probe still shows anything.
func (w *writer) keepAllowed() bool {
	whole := true
	w.probe.Parts = slices.DeleteFunc(w.probe.Parts, func(part Part) bool {
		lacking := slices.ContainsFunc(slices.Concat(part.Code, part.Print), w.lacks) || part.Input != "" && w.SelfContained
		whole = whole && (!lacking || part.Optional)
		return lacking
	})
	return whole && slices.ContainsFunc(w.probe.Parts, func(part Part) bool { return part.Print != nil })
}

func (w *writer) lacks(line string) bool {
	return slices.Contains(w.Without, Instruction(line)) || slices.Contains(w.Without, strings.ToUpper(strings.Fields(line)[0]))
}

// Instruction returns a line's mnemonic in capitals, or its syscall, such as MALLOC or SYSCALL4. A label gives "".
func Instruction(line string) string {
	words := strings.Fields(strings.ToUpper(line))
	switch {
	case strings.HasSuffix(line, ":"):
		return ""
	case words[0] != "SYSCALL":
		return words[0]
	case words[1][0] <= '9':
		return words[0] + words[1]
	}
	return words[1]
}

func lines(format string, args ...any) []string {
	return strings.Split(fmt.Sprintf(format, args...), " / ")
}

// do adds code that the probe needs. Its lines are separated by " / ".
func (w *writer) do(format string, args ...any) { w.add(Part{Code: lines(format, args...)}) }

// set adds code that the probe can do without.
func (w *writer) set(format string, args ...any) {
	w.add(Part{Code: lines(format, args...), Optional: true})
}

// try adds the code that the probe is about, and names the probe after its first line.
func (w *writer) try(format string, args ...any) {
	w.do(format, args...)
	w.probe.Name = Instruction(lines(format, args...)[0])
}

// show adds code that prints one word.
func (w *writer) show(format string, args ...any) {
	w.add(Part{Print: lines(format, args...), Optional: true})
}

// shows says what the last part shows.
func (w *writer) shows(shared string) { w.probe.Parts[len(w.probe.Parts)-1].Shows = shared }

func (w *writer) add(part Part) { w.probe.Parts = append(w.probe.Parts, part) }

func (w *writer) label(stem string) string {
	w.labels++
	return fmt.Sprint(stem, w.labels)
}

// number returns a signed number of the given width, often at an edge.
func (w *writer) number(bits int) int64 {
	edge := int64(1) << (bits - 1)
	choices := [...]int64{0, 1, -1, 2, 255, edge, edge - 1, edge + 1, edge / 2, int64(w.IntN(100)), int64(w.IntN(200) - 100), w.Int64(), w.Int64()}
	return choices[w.IntN(len(choices))] << (64 - bits) >> (64 - bits)
}

// pair returns two numbers, which are sometimes equal.
func (w *writer) pair(bits int) (a, b int64) {
	if a, b = w.number(bits), w.number(bits); w.IntN(6) == 0 {
		return a, a
	}
	return a, b
}

// With returns the same program with other probes.
func (p Program) With(probes ...Probe) Program {
	p.Probes = probes
	return p
}

// Code returns the lines of the probes.
func (p Program) Code() (code []string) {
	for _, probe := range p.Probes {
		for _, part := range probe.Parts {
			code = append(code, part.Code...)
		}
		for _, part := range probe.Parts {
			if part.Print != nil {
				code = append(append(code, part.Print...), p.separator...)
			}
		}
		code = append(code, p.terminator...)
	}
	return code
}

// Text returns the program's source, and its input.
func (p Program) Text() (source, input string) {
	var data []string
	for _, probe := range p.Probes {
		for _, part := range probe.Parts {
			data = append(data, part.Data...)
			input += part.Input
		}
	}
	all := slices.Concat(p.head, p.start, p.Code(), p.end, data)
	if p.dataFirst && data != nil {
		all = slices.Concat(p.head, data, p.start, p.Code(), p.end)
	} else if p.dataFirst {
		all = all[len(p.head):]
	}
	var text strings.Builder
	for _, line := range all {
		if !strings.Contains(line, ":") && line[0] != '$' && line[0] != '.' {
			text.WriteString("    ")
		}
		text.WriteString(line + "\n")
	}
	return text.String(), input
}
