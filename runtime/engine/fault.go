package engine

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/vm2go/vm2go/runtime/host"
)

// A Fault is an instruction that the machine cannot execute.
type Fault struct {
	// Cause says what went wrong.
	Cause string
	// Address and Instruction are those of the faulting instruction.
	Address     uint64
	Instruction string
	// File and Line give its source. Line is 0 if that is not known.
	File string
	Line int
	// Registers are as they were when the run ended.
	Registers []Register
	// Calls describes the calls in progress, innermost first.
	Calls []string
}

// Error gives the fault on one line.
func (f *Fault) Error() string {
	text := fmt.Sprintf("fault at 0x%04X", f.Address)
	if f.Instruction != "" {
		text += " (" + f.Instruction + ")"
	}
	if f.Line != 0 {
		text = fmt.Sprintf("%s:%d: %s", f.File, f.Line, text)
	}
	return host.Printable(text + ": " + f.Cause)
}

// Report gives the fault with the registers and the chain of calls.
func (f *Fault) Report() string {
	const width = 78
	lines := []string{f.Error()}
	row := ""
	for _, r := range f.Registers {
		cell := fmt.Sprintf("  %s=0x%04X", r.Name, r.Value)
		if len(row)+len(cell) > width {
			lines, row = append(lines, row), ""
		}
		row += cell
	}
	if row != "" {
		lines = append(lines, row)
	}
	for _, call := range f.Calls {
		lines = append(lines, "  "+call)
	}
	return strings.Join(lines, "\n")
}

func (f *Fault) locate(m Machine) {
	c := m.Shared()
	f.Address, f.Instruction = c.PC, m.Disassemble(c.PC)
	f.File, f.Line = c.Image.Source, c.Image.Lines.At(c.PC)
	f.Registers = m.Registers()

	sites, overflowed := m.CallSites()
	if site, depth := deepest(sites); overflowed && depth > 2 {
		f.Cause = fmt.Sprintf("stack overflow: runaway recursion, %d calls deep in %s; check its base case (it ended with: %s)",
			depth, c.Image.callee(site), f.Cause)
	}
	f.Calls = c.Image.describeCalls(sites)
}

// deepest returns the call that is in progress most often.
func deepest(sites []CallSite) (site CallSite, depth int) {
	counts := map[CallSite]int{}
	for _, s := range sites {
		if counts[s]++; counts[s] > depth {
			site, depth = s, counts[s]
		}
	}
	return site, depth
}

func (image *Image) callee(site CallSite) string {
	if site.Indirect {
		return "a function pointer"
	}
	return image.Symbols.Describe(site.Target)
}

func (image *Image) describeCalls(sites []CallSite) []string {
	const most = 12
	var calls []string
	for len(sites) > 0 {
		if len(calls) == most {
			return append(calls, fmt.Sprintf("and %d more calls", len(sites)))
		}
		site, times := sites[0], 1
		for times < len(sites) && sites[times] == site {
			times++
		}
		sites = sites[times:]

		call := fmt.Sprintf("in %s, called from %s", image.callee(site), image.Symbols.Describe(site.Addr))
		if position := image.Position(site.Addr); position != "" {
			call += " at " + position
		}
		if times > 1 {
			call += fmt.Sprintf(" (%d times)", times)
		}
		calls = append(calls, call)
	}
	return calls
}

// A Declined is a program that depends on something that a lean translation drops.
type Declined struct {
	// Position is the file and the line, or else the address.
	Position string
	Reason   string
}

func (d *Declined) Error() string {
	return host.Printable(d.Position + ": a lean translation cannot go on here: " + d.Reason + "; run the program without --lean")
}

// Decline returns the error for the instruction at addr.
func (image *Image) Decline(addr uint64, reason string) *Declined {
	return &Declined{Position: cmp.Or(image.Position(addr), fmt.Sprintf("0x%04X", addr)), Reason: reason}
}
