package gocode

import (
	"slices"
	"strconv"

	"github.com/vm2go/vm2go/ir"
)

// A memoryLocal is a local of the source's whose address a lean function uses, such as an array.
type memoryLocal struct {
	*constant
	size uint64
}

// nameLocals gives each of those a constant: its address where the stack pointer is known, and else its distance below that.
func (w *writer) nameLocals() {
	w.inMemory = nil
	if !w.lean {
		return
	}
	sp, known := w.f.Initial[w.Machine.StackPointer]
	made := map[ir.Local]*constant{}
	locals := w.Notes.Locals[w.f.Address]
	name := func(offset int64, exact bool) *constant {
		i := slices.IndexFunc(locals, func(l ir.Local) bool { return l.Low == offset || !exact && l.Low < offset && offset < l.High })
		if i < 0 || w.isVariable(locals[i].Name) {
			return nil
		}
		if local := locals[i]; made[local] == nil {
			made[local] = &constant{name: w.locals.fresh(local.Name), value: uint64(-local.Low)}
			w.slotNames = append(w.slotNames, made[local])
			if known {
				made[local].value = sp + uint64(local.Low)
				w.inMemory = append(w.inMemory, memoryLocal{made[local], uint64(local.High - local.Low)})
			}
		}
		return made[locals[i]]
	}
	for v := range w.f.Values {
		if v.Op == ir.Host && len(v.Host.Sources)+len(v.Host.Buffers) == 0 {
			continue
		}
		for _, arg := range v.Args {
			if known && arg.Op == ir.Const && !w.Notes.Numbers[arg.Imm] {
				name(int64(arg.Imm-sp), false)
			}
		}
		if !known && v.Op == ir.Add && v.Args[0].Op == ir.Param && v.Args[0].Reg == w.Machine.StackPointer && v.Args[1].Op == ir.Const {
			w.slots[v] = name(v.Type.Signed(v.Args[1].Imm), true)
		}
	}
}

// isVariable reports whether the function keeps a local of that name in values.
func (w *writer) isVariable(name string) bool {
	for v := range w.f.Values {
		if v.Reg != nil && v.Reg.Named && v.Reg.Name == name {
			return true
		}
	}
	return slices.ContainsFunc(w.f.Params, func(param *ir.Value) bool { return param.Text == name })
}

// localAt returns an address by the local that it lies in.
func (w *writer) localAt(addr uint64) (e expr, found bool) {
	for _, local := range w.inMemory {
		switch offset := addr - local.value; {
		case offset >= local.size || w.Notes.Numbers[addr]:
		case offset == 0:
			return operand(local.use()), true
		default:
			return expr{local.use() + " + " + strconv.FormatUint(offset, 10), precSum}, true
		}
	}
	return e, false
}

// namesAddress reports whether a lean function writes a constant as the bare name of some data.
func (w *writer) namesAddress(n uint64) bool {
	return w.lean && (w.isLabel(n) || slices.ContainsFunc(w.inMemory, func(local memoryLocal) bool { return local.value == n }))
}
