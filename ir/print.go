package ir

import (
	"fmt"
	"strconv"
	"strings"
)

// String returns the program as text.
func (p *Program) String() string {
	funcs := make([]string, len(p.Funcs))
	for i, f := range p.Funcs {
		funcs[i] = f.String()
	}
	return strings.Join(funcs, "\n")
}

// String returns the function as text. Values are numbered in order, so equal functions print alike.
func (f *Func) String() string {
	p := newPrinter(f)
	text := []string{p.heading()}
	for _, b := range f.Blocks {
		text = append(text, strings.Join(p.block(b), "\n  "))
	}
	return strings.Join(text, "\n") + "\n"
}

// Dot returns the program as a Graphviz graph, with a cluster for each function.
func (p *Program) Dot() string {
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace
	var out strings.Builder
	out.WriteString("digraph program {\n  node [shape=box, fontname=monospace];\n")
	for i, f := range p.Funcs {
		names := newPrinter(f)
		fmt.Fprintf(&out, "  subgraph cluster_%d {\n    label=\"%s\";\n", i, escape(names.heading()))
		for _, b := range f.Blocks {
			fmt.Fprintf(&out, "    f%d_b%d [label=\"", i, b.ID)
			for _, line := range names.block(b) {
				out.WriteString(escape(line) + `\l`)
			}
			out.WriteString("\"];\n")
			for _, succ := range b.Succs {
				fmt.Fprintf(&out, "    f%d_b%d -> f%d_b%d;\n", i, b.ID, i, succ.ID)
			}
		}
		out.WriteString("  }\n")
	}
	return out.String() + "}\n"
}

type printer struct {
	f     *Func
	names map[*Value]string
}

func newPrinter(f *Func) *printer {
	p := &printer{f, map[*Value]string{}}
	count := 0
	for v := range f.Values {
		if v.Type != Snapshot && (v.Type != Void || v.Op == Call || v.Op == Host && len(v.Host.Results) > 0) {
			count++
			if p.names[v] = "v" + strconv.Itoa(count); v.Reg != nil {
				p.names[v] = v.Reg.Name + "." + strconv.Itoa(count)
			}
		}
	}
	for _, param := range f.Params {
		if p.names[param] = "entry"; param.Reg != nil {
			p.names[param] = param.Reg.Name
		}
	}
	return p
}

// plain escapes a guest's name, which may hold anything.
func plain(name string) string {
	quoted := strconv.Quote(name)
	return quoted[1 : len(quoted)-1]
}

func join[T *Value | *Reg | *Block | uint64](items []T, name func(T) string) string {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = name(item)
	}
	return strings.Join(names, ", ")
}

func hex(n uint64) string { return fmt.Sprintf("0x%04X", n) }

func blockName(b *Block) string { return "b" + strconv.Itoa(b.ID) }

func (p *printer) heading() string {
	kind := [...]string{Start: "start", Callable: "func", Routine: "routine"}[p.f.Kind]
	text := fmt.Sprintf("%s %s(%s)", kind, plain(p.f.Name), join(p.f.Params, p.name))
	if len(p.f.Results) > 0 {
		text += " -> " + join(p.f.Results, func(r *Reg) string { return r.Name })
	}
	if layout := p.f.Layout; layout != nil && layout.Low < layout.High {
		text += fmt.Sprintf(" frame %v private %v", layout.Extent, layout.Private)
	}
	if len(p.f.Entries) > 0 {
		text += " at " + join(p.f.Entries, hex)
	}
	return text
}

func (p *printer) block(b *Block) []string {
	title := blockName(b) + ":"
	if b.Label != "" {
		title += " " + plain(b.Label)
	}
	if len(b.Preds) > 1 {
		title += " <- " + join(b.Preds, blockName)
	}
	lines := []string{title}
	for v := range b.All {
		switch {
		case v.Type == Snapshot:
		case v.Type != Void:
			lines = append(lines, fmt.Sprintf("%s %s = %s", p.names[v], v.Type, p.operation(v)))
		case p.names[v] != "":
			lines = append(lines, p.names[v]+" = "+p.operation(v))
		default:
			lines = append(lines, p.operation(v))
		}
	}
	return lines
}

func (p *printer) name(v *Value) string {
	switch {
	case p.f.IsUndefined(v):
		return "undefined"
	case v.Op == Const && v.Type == Bool:
		return strconv.FormatBool(v.Imm != 0)
	case v.Op == Const:
		return strconv.FormatInt(v.Type.Signed(v.Imm), 10)
	case v.Op == Defer:
		return fmt.Sprintf("%s [%s]=%s", p.name(v.Args[0]), p.address(v.Args[1], v.Imm), p.name(v.Args[2]))
	case v.Op == State:
		pairs := make([]string, len(v.Regs))
		for i, r := range v.Regs {
			pairs[i] = r.Name + "=" + p.name(v.Args[i])
		}
		return "{" + strings.Join(pairs, " ") + "}"
	}
	return p.names[v]
}

func (p *printer) address(base *Value, offset uint64) string {
	if offset == 0 {
		return p.name(base)
	}
	if base.Is(0) {
		return strconv.FormatUint(offset, 10)
	}
	return fmt.Sprintf("%s%+d", p.name(base), int64(offset))
}

func (p *printer) operation(v *Value) string {
	args, succs := join(v.Args, p.name), join(v.Block.Succs, blockName)
	switch v.Op {
	case Address:
		args = hex(v.Imm)
	case Get:
		args = v.Reg.Name
	case Set:
		args = v.Reg.Name + ", " + args
	case Load:
		args = fmt.Sprintf("[%s] %s", p.address(v.Args[0], v.Imm), v.Class)
	case Store:
		args = fmt.Sprintf("%s [%s], %s %s", v.Args[1].Type, p.address(v.Args[0], v.Imm), p.name(v.Args[1]), v.Class)
	case Valid:
		if args += " in " + v.Zone.Name; v.Class.Fenced() {
			args += " " + v.Class.String()
		}
	case Result, Repeat:
		args += ", " + strconv.FormatUint(v.Imm, 10)
	case Host:
		if args = v.Host.Name + "(" + args + ")"; v.Host.TakesText {
			args += " " + strconv.Quote(v.Text)
		}
	case Call:
		args = fmt.Sprintf("%s(%s) else %s", plain(v.Callee.Name), join(v.Args[1:], p.name), p.name(v.Args[0]))
	case Guard:
		args = p.name(v.Args[0]) + " else " + p.departure(v)
	case Exit:
		args = p.departure(v)
	case Jump:
		args = succs
	case If:
		args += " -> " + succs
	case Switch:
		args += " (" + join(v.Cases, hex) + ") -> " + succs
	}
	if v.Object != nil {
		args = strings.TrimSpace(args) + " of " + plain(v.Object.Name)
		if v.Op == Move {
			args += " from " + plain(v.Source().Name)
		}
	}
	if v.Checked {
		args = strings.TrimSpace(args) + " checked"
	}
	return strings.TrimSpace(v.Op.String() + " " + args)
}

func (p *printer) departure(v *Value) string {
	if v.Ending != Leaves {
		return v.Ending.String() + " " + strconv.Quote(v.Text)
	}
	state := p.name(v.Args[v.StateIndex()])
	if v.Target() == nil {
		return "interpret " + hex(v.PC) + " " + state
	}
	if v.Target().Op == Const {
		return "to " + hex(v.Target().Imm) + " " + state
	}
	return "to " + p.name(v.Target()) + " " + state
}
