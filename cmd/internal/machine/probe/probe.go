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
	Equality = "the condition of equality"
	Order    = "the conditions of order"
)

// A Program is probes for one machine.
type Program struct {
	Machine string
	Probes  []Probe
	Frame
}

// A Frame is what a machine's programs have around their probes.
type Frame struct {
	// Head comes first, and then the data if dataFirst is set, start, the probes, and end.
	Head, Start, End []string
	DataFirst        bool
	// Separator prints what follows each word, and closing what ends a probe's output, which is Terminator.
	Separator, Closing []string
	Terminator         string
	Extension          string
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

// A Kit is all that one machine's programs are made from.
type Kit struct {
	Frame
	Probes []func()
	// Fault writes a probe that ends the program.
	Fault func()
}

// A Writer writes one probe after another.
type Writer struct {
	*rand.Rand
	Request
	Probe  Probe
	labels int
	// Halts asks for the program to end in the machine's other way.
	Halts bool
}

// A Prober names a machine, and gives the kit for its programs.
type Prober struct {
	Machine string
	Kit     func(*Writer) Kit
}

// Kinds returns how many probes it takes to have one of each kind.
func (b Prober) Kinds() int {
	return len(b.Kit(&Writer{Rand: rand.New(rand.NewPCG(0, 0))}).Probes)
}

// New returns a program of up to count probes. They take the kinds in turn, from the one numbered first.
func (b Prober) New(request Request, seed uint64, first, count int) Program {
	w := &Writer{Rand: rand.New(rand.NewPCG(seed, 0x70726F6265)), Request: request}
	k := b.Kit(w)
	p := Program{Machine: b.Machine, Frame: k.Frame}
	for _, lines := range [...]*[]string{&p.Separator, &p.Closing, &p.End} {
		*lines = slices.DeleteFunc(*lines, w.lacks)
	}

	add := func(write func()) {
		w.Probe = Probe{}
		if write(); w.keepAllowed() {
			p.Probes = append(p.Probes, w.Probe)
		}
	}
	for i := 0; len(p.Probes) < count && i < count*len(k.Probes); i++ {
		add(k.Probes[(first+i)%len(k.Probes)])
	}
	if w.Halts {
		slices.Reverse(p.End)
	}
	p.End = p.End[:min(len(p.End), 1)]
	if !w.SelfContained && w.IntN(25) == 0 && p.Probes != nil {
		add(k.Fault)
	}
	return p
}

// keepAllowed drops the parts that need what is left out, and reports whether the probe still shows anything.
func (w *Writer) keepAllowed() bool {
	whole := true
	w.Probe.Parts = slices.DeleteFunc(w.Probe.Parts, func(part Part) bool {
		lacking := slices.ContainsFunc(slices.Concat(part.Code, part.Print), w.lacks) || part.Input != "" && w.SelfContained
		whole = whole && (!lacking || part.Optional)
		return lacking
	})
	return whole && slices.ContainsFunc(w.Probe.Parts, func(part Part) bool { return part.Print != nil })
}

func (w *Writer) lacks(line string) bool {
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

// Lines formats some lines that have " / " between them.
func Lines(format string, args ...any) []string {
	return strings.Split(fmt.Sprintf(format, args...), " / ")
}

// Do adds code that the probe needs. Its lines are separated by " / ".
func (w *Writer) Do(format string, args ...any) { w.Add(Part{Code: Lines(format, args...)}) }

// Set adds code that the probe can do without.
func (w *Writer) Set(format string, args ...any) {
	w.Add(Part{Code: Lines(format, args...), Optional: true})
}

// Try adds the code that the probe is about, and names the probe after its first line.
func (w *Writer) Try(format string, args ...any) {
	w.Do(format, args...)
	w.Probe.Name = Instruction(Lines(format, args...)[0])
}

// Show adds code that prints one word.
func (w *Writer) Show(format string, args ...any) {
	w.Add(Part{Print: Lines(format, args...), Optional: true})
}

// Shows says what the last part shows.
func (w *Writer) Shows(shared string) { w.Probe.Parts[len(w.Probe.Parts)-1].Shows = shared }

// Add adds a part to the present probe.
func (w *Writer) Add(part Part) { w.Probe.Parts = append(w.Probe.Parts, part) }

// Label returns a new one that starts with stem.
func (w *Writer) Label(stem string) string {
	w.labels++
	return fmt.Sprint(stem, w.labels)
}

// Number returns a signed number of the given width, often at an edge.
func (w *Writer) Number(bits int) int64 {
	edge := int64(1) << (bits - 1)
	choices := [...]int64{0, 1, -1, 2, 255, edge, edge - 1, edge + 1, edge / 2, int64(w.IntN(100)), int64(w.IntN(200) - 100), w.Int64(), w.Int64()}
	return choices[w.IntN(len(choices))] << (64 - bits) >> (64 - bits)
}

// Pair returns two numbers, which are sometimes equal.
func (w *Writer) Pair(bits int) (a, b int64) {
	if a, b = w.Number(bits), w.Number(bits); w.IntN(6) == 0 {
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
				code = append(append(code, part.Print...), p.Separator...)
			}
		}
		code = append(code, p.Closing...)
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
	all := slices.Concat(p.Head, p.Start, p.Code(), p.End, data)
	if p.DataFirst && data != nil {
		all = slices.Concat(p.Head, data, p.Start, p.Code(), p.End)
	} else if p.DataFirst {
		all = all[len(p.Head):]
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
