package watch

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
)

// A Listing relates a guest's addresses to its source, as far as that is known.
type Listing struct {
	Guest   *driver.Guest
	Symbols engine.SymbolTable
	// Source holds the source's lines. It is nil for a binary.
	Source []string
}

// NewListing returns a guest's listing.
func NewListing(g *driver.Guest) *Listing {
	l := &Listing{Guest: g, Symbols: g.Image.Symbols}
	if g.Notes.Numbers != nil {
		l.Source = frontend.SourceLines(g.Data)
	}
	return l
}

// Position returns file:line for an instruction, or else its address.
func (l *Listing) Position(addr uint64) string {
	if line := l.Guest.LineAt(addr); line > 0 {
		return host.Printable(l.Guest.Image.Source) + ":" + strconv.Itoa(line)
	}
	return fmt.Sprintf("0x%04X", addr)
}

// Line returns a line of the source, safe for a terminal, or "".
func (l *Listing) Line(number int) string {
	if number < 1 || number > len(l.Source) {
		return ""
	}
	const longest = 200
	text := strings.TrimRight(strings.ReplaceAll(l.Source[number-1], "\t", "    "), " ")
	return host.Printable(strings.ToValidUTF8(text[:min(len(text), longest)], ""))
}

// Show returns an instruction's position and its source, or its disassembly if there is none.
func (r *Recorder) Show(addr uint64) string {
	text := strings.TrimSpace(r.Line(r.Guest.LineAt(addr)))
	return strings.TrimSpace(r.Position(addr) + "  " + cmp.Or(text, host.Printable(r.Machine.Disassemble(addr))))
}

// Variable returns the data from the last label at or before an address, up to the next label.
func (r *Recorder) Variable(addr uint64) (name string, extent engine.Span, ok bool) {
	next := sort.Search(len(r.Symbols), func(i int) bool { return r.Symbols[i].Addr > addr })
	if next == 0 || addr >= r.Traits.Data || r.Traits.HiddenCalls && addr < r.Traits.Code {
		return "", extent, false
	}
	extent = engine.Span{Start: r.Symbols[next-1].Addr, End: r.Traits.Data}
	if next < len(r.Symbols) {
		extent.End = min(extent.End, r.Symbols[next].Addr)
	}
	return host.Printable(r.Symbols.Name(extent.Start)), extent, true
}

// Address names an address in memory, by its label if it has one.
func (r *Recorder) Address(addr uint64) string {
	if _, _, labelled := r.Variable(addr); labelled {
		return r.Symbols.Describe(addr)
	}
	if r.Traits.Name != nil {
		return r.Traits.Name(addr)
	}
	if r.Traits.CellBytes > 1 {
		return strconv.FormatUint(addr, 10)
	}
	return fmt.Sprintf("0x%04X", addr)
}

// Locate returns the address of a label, of a line such as 12 or file:12, or of an address such as 0x20 or *32.
// A line without an instruction stands for the next that has one.
func (l *Listing) Locate(text string) (uint64, error) {
	if addr, found := l.Symbols.Address(text); found {
		return addr, nil
	}
	if digits, marked := strings.CutPrefix(text, "*"); marked || strings.HasPrefix(strings.ToLower(text), "0x") {
		addr, err := ParseNumber(digits)
		if err != nil {
			return 0, fmt.Errorf("%s is not an address", text)
		}
		return addr, nil
	}
	file, digits := "", text
	if colon := strings.LastIndexByte(text, ':'); colon >= 0 {
		file, digits = text[:colon], text[colon+1:]
	}
	number, err := strconv.Atoi(digits)
	later := slices.DeleteFunc(slices.Clone(l.Guest.Lines), func(line engine.Line) bool { return line.Number < number })
	switch {
	case err != nil || number < 1:
		return 0, fmt.Errorf("there is no label %s", text)
	case l.Guest.Lines == nil:
		return 0, fmt.Errorf("this binary has no lines: give an address, such as 0x%04X", l.Guest.Image.Entry)
	case file != "" && filepath.Base(file) != l.Guest.Image.Source:
		return 0, fmt.Errorf("the source is %s, not %s", l.Guest.Image.Source, file)
	case len(later) == 0:
		return 0, fmt.Errorf("there is no instruction at or after line %d", number)
	}
	return slices.MinFunc(later, func(a, b engine.Line) int { return a.Number - b.Number }).Addr, nil
}

// ParseNumber parses a number in decimal, or after 0x or 0b.
func ParseNumber(text string) (uint64, error) {
	if lower := strings.ToLower(text); strings.HasPrefix(lower, "0x") || strings.HasPrefix(lower, "0b") {
		return strconv.ParseUint(text, 0, 64)
	}
	return strconv.ParseUint(text, 10, 64)
}
