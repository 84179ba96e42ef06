package x366

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/frontend/diag"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/frontend/internal/cmm"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/x366"
)

// compile makes a program of a source in C--. If that fails, the source says why.
func compile(source *asm.Source, opts guest.Options) *guest.Program {
	const small, spare = 1 << 10, 128
	unit := cmm.Compile(source)
	if unit == nil {
		return nil
	}
	program, text := assembleUnit(unit, largestMemory, opts)
	if program == nil {
		source.Report(asm.Token{}.Errorf("the program is too large for the machine's largest memory, 16K: its code and its globals do not fit"))
		return nil
	}
	size := len(program.Image.Bytes)
	if !unit.Recursive && size+unit.Depth+spare <= small {
		program, text = assembleUnit(unit, small, opts)
	}
	program.Unportable = nil
	if size > small {
		message := fmt.Sprintf("the program takes %d bytes, and the course's compiler gives it only 1K", size)
		program.Unportable = diag.List{{Severity: diag.Warning, File: source.Path, Message: message}}
	}
	describeCompiled(program, unit, text, source.Name())
	program.Notes.Characters = source.Characters()
	return program
}

// assembleUnit returns nil if the program does not fit.
func assembleUnit(unit *cmm.Unit, memory int, opts guest.Options) (program *guest.Program, assembly string) {
	var text strings.Builder
	text.WriteString(".MEMORY " + sizeName(memory) + "\n")
	for _, in := range unit.Code {
		text.WriteString(in.Text + "\n")
	}
	generated, err := asm.Decode("", []byte(text.String()))
	if err != nil {
		return nil, ""
	}
	if program = Assemble(generated, opts); generated.Failed() {
		return nil, ""
	}
	return program, text.String()
}

// describeCompiled makes a program's lines, labels and notes those of the C source.
func describeCompiled(program *guest.Program, unit *cmm.Unit, assembly, name string) {
	const firstLine = 2 // The assembly starts with .MEMORY.
	compiled := &guest.Compiled{Assembly: assembly, Placed: program.Placed, Functions: unit.Functions, Globals: unit.Globals}
	codeEnd := uint64(x366.HeaderOf(program.Image.Bytes).CodeEnd)
	// addresses holds, for each line of the code, that of the first instruction from there on.
	addresses := slices.Repeat([]uint64{codeEnd}, len(unit.Code)+1)
	notes := ir.Notes{Numbers: program.Notes.Numbers, Widths: program.Notes.Widths, Names: map[uint64]string{}}
	notes.Locals = map[uint64][]ir.Local{}
	var lines []engine.Line
	subjects := map[int]string{} // The last local that a line uses is the one that it assigns, if any.
	for _, placed := range program.Placed {
		in := unit.Code[placed.Number-firstLine]
		lines = append(lines, engine.Line{Addr: placed.Addr, Number: in.Line})
		addresses[placed.Number-firstLine] = min(placed.Addr, codeEnd)
		if in.Starts {
			compiled.Statements = append(compiled.Statements, placed.Addr)
		}
		if in.Uses != "" {
			notes.Names[placed.Addr], subjects[in.Line] = in.Uses, in.Uses
		}
	}
	for i := len(unit.Code) - 1; i >= 0; i-- {
		addresses[i] = min(addresses[i], addresses[i+1])
	}
	place := func(s *ir.Span) { s.Start, s.End = addresses[s.Start], addresses[s.End] }
	for i := range compiled.Functions {
		f := &compiled.Functions[i]
		place(&f.Span)
		f.Body = addresses[f.Body]
		for j, v := range f.Variables {
			const savedBP = 2
			place(&f.Variables[j].Scope)
			low := v.At - savedBP
			extent := ir.Extent{Low: low, High: low + int64(max(v.Length, 1)*v.Type.Size())}
			notes.Locals[f.Start] = append(notes.Locals[f.Start], ir.Local{Name: v.Name, Extent: extent})
		}
	}
	var symbols engine.SymbolTable
	for _, symbol := range program.Image.Symbols {
		if own := unit.Names[symbol.Name]; own != "" {
			symbols = append(symbols, engine.Symbol{Addr: symbol.Addr, Name: own})
		}
	}
	for i := range compiled.Globals {
		addr, _ := symbols.Address(compiled.Globals[i].Name) // Each has its label.
		compiled.Globals[i].At = int64(addr)
	}
	program.Compiled, program.Notes, program.Placed = compiled, notes, nil
	program.SetDebug(name, lines, symbols)
	placeComments(program, unit, subjects)
}

// placeComments gives each comment to the code or the global of its line, or else of the next line that has any.
func placeComments(program *guest.Program, unit *cmm.Unit, subjects map[int]string) {
	compiled := program.Compiled
	first := map[int]uint64{}
	for _, addr := range slices.Backward(compiled.Statements) {
		first[program.LineAt(addr)] = addr
	}
	for _, f := range compiled.Functions {
		first[program.LineAt(f.Start)] = f.Start
	}
	for _, v := range compiled.Globals {
		first[v.Line] = uint64(v.At)
	}
	lines := slices.Sorted(maps.Keys(first))
	comments := map[uint64]ir.Comment{}
	for _, line := range slices.Sorted(maps.Keys(unit.Comments)) {
		next, own := slices.BinarySearch(lines, line)
		if next == len(lines) {
			break
		}
		addr := first[lines[next]]
		c := comments[addr]
		if f := compiled.FunctionAt(addr); own && unit.Beside[line] && (f == nil || f.Start != addr) {
			c.Beside, c.Subject = unit.Comments[line], subjects[line]
		} else {
			c.Above = append(c.Above, unit.Comments[line])
		}
		c.Addr = addr
		comments[addr] = c
	}
	program.Notes.Comments = slices.SortedFunc(maps.Values(comments), func(a, b ir.Comment) int { return cmp.Compare(a.Addr, b.Addr) })
}
