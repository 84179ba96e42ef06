package cmm

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/host"
)

// registers holds those that take arguments, and lowBytes their low bytes.
var (
	registers = []string{"AX", "BX", "CX", "DX", "SI", "DI"}
	lowBytes  = map[string]string{"AX": "AL", "BX": "BL", "CX": "CL", "DX": "DL", "SI": "SIL", "DI": "DIL"}
	// reserved holds what some assembler would not take for a label.
	reserved = strings.Fields("AX BX CX DX SI DI SP BP HP IP AL BL CL DL SIL DIL AH BH CH DH EX FX FP PC DB DW DUP BYTE WORD PTR")
)

type generator struct {
	*Unit
	lines []string
	// labels gives the label of each function and global, and taken holds all labels.
	labels  map[string]string
	taken   map[string]bool
	numbers map[string]int
	// texts holds the strings, for read-only data.
	texts []Instruction

	// line is the source's, and starts is set until the present statement has an instruction.
	line, shown int
	starts      bool
	function    *function
	// spare holds the registers that are free to keep a value while another is worked out.
	spare []string
	stack
}

func generate(source *asm.Source, f *file) *Unit {
	g := &generator{
		Unit: &Unit{Names: map[string]string{}}, lines: slices.Collect(source.Text), spare: []string{"DI", "SI"},
		labels: map[string]string{}, taken: map[string]bool{}, numbers: map[string]int{},
		stack: stack{uses: map[*function]*stackUse{}},
	}
	g.nameAll(f)
	static := g.start(f)
	for _, fn := range f.functions {
		g.body(fn)
	}
	g.data(f, static)
	g.Depth, g.Recursive = g.measure(f)
	return g.Unit
}

// nameAll keeps the source's names wherever an assembler can take them.
func (g *generator) nameAll(f *file) {
	var names []string
	for _, fn := range f.functions {
		names = append(names, fn.name.text)
	}
	for _, v := range f.globals {
		names = append(names, v.Name)
	}
	for _, name := range names {
		g.taken[name] = true
	}
	for _, name := range names {
		g.labels[name] = name
		if slices.Contains(reserved, strings.ToUpper(name)) {
			g.labels[name] = g.newLabel(name)
		}
		g.Names[g.labels[name]] = name
	}
}

func (g *generator) newLabel(stem string) string {
	for {
		g.numbers[stem]++
		if label := fmt.Sprint(stem, "_", g.numbers[stem]); !g.taken[label] {
			g.taken[label] = true
			return label
		}
	}
}

func (g *generator) emit(format string, args ...any) {
	g.Code = append(g.Code, Instruction{Text: "    " + fmt.Sprintf(format, args...), Line: g.line, Starts: g.starts})
	g.starts = false
}

func (g *generator) plain(text string) { g.Code = append(g.Code, Instruction{Text: text}) }

func (g *generator) define(label string) { g.plain(label + ":") }

// mark starts the code of a line, under its text.
func (g *generator) mark(line int) {
	g.line, g.starts = line, true
	if line != g.shown {
		g.plain("; " + host.Printable(strings.TrimSpace(strings.ReplaceAll(g.lines[line-1], "\t", " "))))
	}
	g.shown = line
	g.plain(fmt.Sprint("; @LINE ", line))
}

// start writes all that runs before main, and returns the globals whose first values are in the image.
func (g *generator) start(f *file) (static map[*variable]bool) {
	static = map[*variable]bool{}
	var running []statement
	for _, s := range f.start {
		v, declares := s.(*variable)
		if declares && v.first == v && v.isStatic(running == nil) {
			static[v] = true
		} else if !declares || v.value != nil || v.list != nil {
			running = append(running, s)
		}
	}
	g.line = f.main.name.at.Line()
	g.enter(nil)
	keepsInput := running != nil && f.main.parameters != nil
	if keepsInput {
		g.push("AX")
	}
	for _, s := range running {
		g.statement(s)
	}
	g.mark(f.main.name.at.Line())
	g.starts = false
	if keepsInput {
		g.pop("AX")
	}
	for i := 1; i < len(f.main.parameters); i++ {
		g.emit("MOV %s, 0", registers[i])
	}
	g.callFunction(f.main)
	g.emit("SYSCALL EXIT")
	return static
}

// isStatic reports whether a global's first value can be in the image. Constants can, if nothing has run that could tell.
func (v *variable) isStatic(first bool) bool {
	varies := func(e *expression) bool {
		_, known := e.constant()
		return e != nil && !known && (e.form != literal || v.Type.Size() == 1)
	}
	isText := v.value != nil && v.value.form == literal && (v.array || v.Type.Size() == wordSize)
	return isText || first && !slices.ContainsFunc(append(v.list, v.value), varies)
}

// constant returns the value of a number, with any minus signs.
func (e *expression) constant() (n uint16, known bool) {
	switch {
	case e == nil:
		return 0, false
	case e.isUnary("-"):
		n, known = e.operands[0].constant()
		return -n, known
	}
	return e.value, e.form == constant
}

func (g *generator) body(fn *function) {
	g.function = fn
	g.enter(fn)
	g.plain("")
	described := guest.Function{Name: fn.name.text, Parameters: len(fn.parameters)}
	described.Start = g.here()
	g.mark(fn.name.at.Line())
	g.define(g.labels[fn.name.text])
	g.starts = false
	g.push("BP")
	g.emit("MOV BP, SP")
	if fn.frame > 0 {
		g.emit("SUB SP, %d", min(fn.frame, math.MaxInt16))
		g.grow(fn.frame)
	}
	for i, v := range fn.parameters {
		g.storeVariable(v, registers[i])
		v.Scope.Start = described.Start
	}
	described.Body = g.here()
	g.statement(fn.body)
	if statements := fn.body.statements; len(statements) == 0 || !isReturn(statements[len(statements)-1]) {
		g.mark(fn.body.closing.Line())
		g.leave()
	}
	described.End = g.here()
	for _, v := range fn.locals {
		v.Scope.End = cmp.Or(v.Scope.End, described.End)
		described.Variables = append(described.Variables, v.Variable)
	}
	g.Functions = append(g.Functions, described)
}

func isReturn(s statement) bool {
	_, returns := s.(*returning)
	return returns
}

// here returns the index of the next line of code.
func (g *generator) here() uint64 { return uint64(len(g.Code)) }

func (g *generator) leave() {
	g.emit("MOV SP, BP")
	g.emit("POP BP")
	g.emit("RET")
}
