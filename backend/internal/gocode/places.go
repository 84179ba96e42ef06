package gocode

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/ir"
)

// nameGlobals makes a constant of each label that is not among the instructions.
func (g *Generator) nameGlobals() {
	if g.Code == nil {
		return
	}
	for _, symbol := range g.Image.Symbols {
		_, isCode := slices.BinarySearchFunc(g.Code, symbol.Addr, func(s ir.Span, addr uint64) int {
			return cmp.Compare(min(max(addr, s.Start), s.End-1), addr)
		})
		if isCode || len(g.globals) > 0 && g.globals[len(g.globals)-1].value == symbol.Addr {
			continue
		}
		wish := g.Prefix + symbol.Name
		if slices.ContainsFunc(g.Machine.Regs, func(r *ir.Reg) bool { return r.Name == wish }) {
			wish += "Data"
		}
		g.globals = append(g.globals, &constant{name: g.scope.fresh(wish), value: symbol.Addr})
	}
}

// globalAt returns the last global that starts at or before an address in the image, or nil.
func (g *Generator) globalAt(addr uint64) *constant {
	i, exact := slices.BinarySearchFunc(g.globals, addr, func(c *constant, addr uint64) int { return cmp.Compare(c.value, addr) })
	if exact {
		return g.globals[i]
	}
	if i == 0 || addr >= uint64(len(g.Image.Bytes)) {
		return nil
	}
	return g.globals[i-1]
}

// IsGlobal reports whether a label of data stands at an address.
func (g *Generator) IsGlobal(addr uint64) bool {
	c := g.globalAt(addr)
	return c != nil && c.value == addr
}

// Global returns an address that is known to be one, by its label if it has one.
func (g *Generator) Global(addr uint64) string {
	switch c := g.globalAt(addr); {
	case c == nil:
		return Address(addr)
	case c.value == addr:
		return c.use()
	default:
		return fmt.Sprintf("%s + %d", c.use(), addr-c.value)
	}
}

// number returns a constant as the source has it: by a label, unless it could be a number that happens to equal one.
func (g *Generator) number(n uint64) expr {
	const largestDecimal = 1 << 31
	if g.Notes.Numbers[n] && n < largestDecimal && (n < 256 || n&(n+1) != 0 && n%256 != 0) {
		return operand(fmt.Sprint(n))
	}
	for _, area := range g.areas {
		const nearby = 1 << 20
		if n == area.value && !g.Notes.Numbers[n] {
			return operand(area.use())
		}
		// Smaller addresses are too likely to be other numbers.
		if distance := int64(n - area.value); area.value > nearby && max(distance, -distance) < nearby && !g.Notes.Numbers[n] {
			return expr{fmt.Sprintf("%s %+d", area.use(), distance), precSum}
		}
	}
	if g.isLabel(n) {
		return operand(g.Global(n))
	}
	return operand(Number(n))
}

func (g *Generator) isLabel(n uint64) bool {
	return g.Notes.Numbers != nil && !g.Notes.Numbers[n] && g.IsGlobal(n)
}

// amount is number for an operand. In lean code it may also be a local's address, or a character.
func (w *writer) amount(n uint64) expr {
	if local, found := w.localAt(n); found {
		return local
	}
	if w.lean && w.Notes.Characters[n] && n >= ' ' {
		return operand(character(byte(n)))
	}
	return w.number(n)
}

func (g *Generator) isQuoted(n uint64) bool {
	_, quoted := g.Notes.Characters[n]
	return quoted && n > 0
}

// Globals returns the declaration of the globals that have been used so far.
func (g *Generator) Globals() string {
	p := printer{depth: 1}
	for _, c := range slices.Concat(g.globals, g.areas) {
		if c.used {
			comment := g.commentAt(c.value)
			p.annotated(c.name+" = "+Address(c.value), comment.Above, comment.Beside)
		}
	}
	if p.Len() == 0 {
		return ""
	}
	return "// The addresses of the guest's data.\nconst (\n" + p.String() + ")\n\n"
}

// A slot is a place on the stack: an offset from a pointer, or an address if the pointer's value is known.
type slot struct {
	stem     string
	distance uint64
}

// nameSlots names the stack slots that a function reaches at fixed offsets, nearest first.
func (w *writer) nameSlots() {
	found := map[*ir.Value]slot{}
	names := map[slot]*constant{}
	for v := range w.f.Values {
		if v.Op != ir.Load && v.Op != ir.Store && v.Op != ir.Defer || v.Class != ir.Frame && v.Class != ir.OnStack {
			continue
		}
		if holder, s := w.slotOf(v); s.distance != 0 {
			found[holder] = s
			names[s] = nil
		}
	}
	counts := map[string]int{}
	for _, s := range slices.SortedFunc(maps.Keys(names), func(a, b slot) int {
		if a.stem == "slot" && b.stem == "slot" {
			a, b = b, a // The stack grows down.
		}
		return cmp.Or(strings.Compare(a.stem, b.stem), cmp.Compare(a.distance, b.distance))
	}) {
		counts[s.stem]++
		names[s] = &constant{name: w.locals.fresh(fmt.Sprint(s.stem, counts[s.stem])), value: s.distance}
		w.slotNames = append(w.slotNames, names[s])
	}
	w.slots = map[*ir.Value]*constant{}
	for holder, s := range found {
		w.slots[holder] = names[s]
	}
}

// slotOf returns an access's slot, and the value that holds its offset: itself, or the sum that is its address.
func (w *writer) slotOf(access *ir.Value) (holder *ir.Value, s slot) {
	holder = access
	base := access.Address()
	offset := int64(access.Imm)
	switch {
	case base.Op == ir.Const:
		return holder, slot{stem: "slot", distance: base.Imm + access.Imm}
	case offset == 0 && base.Op == ir.Add && w.folded[base.ID] && base.Args[1].Op == ir.Const:
		holder = base
		offset = base.Type.Signed(base.Args[1].Imm)
	}
	if offset < 0 {
		return holder, slot{stem: "local", distance: uint64(-offset)}
	}
	return holder, slot{stem: "arg", distance: uint64(offset)}
}

// placeName returns the name of the global or the slot that an access is to, or "".
func (w *writer) placeName(access *ir.Value) string {
	base := access.Address()
	if c := cmp.Or(w.slots[access], w.slots[base]); c != nil {
		return c.name
	}
	if access.Object != nil {
		return w.fields[access.Object]
	}
	if addr := base.Imm + access.Imm; base.Op == ir.Const && w.IsGlobal(addr) {
		return strings.TrimPrefix(w.globalAt(addr).name, w.Prefix)
	}
	return ""
}

// place returns the address of a load, a store or a defer.
func (w *writer) place(access *ir.Value) string {
	base := access.Address()
	name := w.slots[access]
	switch {
	case base.Op == ir.Const && name != nil:
		return name.use()
	case base.Op == ir.Const && w.Code != nil:
		return w.Global(base.Imm + access.Imm)
	}
	return w.offsetFrom(base, access.Imm, name)
}

// offsetFrom returns a value plus a signed offset, in 64 bits. Name, unless it is nil, stands for the offset's size.
func (w *writer) offsetFrom(base *ir.Value, offset uint64, name *constant) string {
	switch {
	case base.Op == ir.Const:
		return Number(base.Imm + offset)
	case offset == 0:
		return w.as(ir.U64, base).text
	}
	return w.plus(w.as(ir.U64, base), int64(offset), name).text
}

func (w *writer) plus(base expr, offset int64, name *constant) expr {
	symbol, size := "+", uint64(offset)
	if offset < 0 {
		symbol, size = "-", -size
	}
	if name != nil {
		return infix(base, symbol, precSum, operand(name.use()))
	}
	return infix(base, symbol, precSum, w.amount(size))
}
