package evaluate

import (
	"reflect"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/lean"
)

// Lean returns a lean program's IR as a program for one run, on a machine that create makes.
// The interpreter takes steps instructions to end it. Counts, if not nil, gets the runs of each block.
func Lean(image engine.Image, create func() lean.Machine, lifted *guest.Lifted, steps uint64, counts map[*ir.Block]uint64) engine.Loader {
	e := newEvaluator(lifted, steps, counts)
	e.objects = map[*ir.Object][]uint64{}
	for _, o := range lifted.Machine.Data.Objects {
		for addr := o.Start; addr < o.End; addr += lifted.Machine.Cells(o.Element) {
			e.objects[o] = append(e.objects[o], lifted.Machine.Number(o.Element, addr))
		}
	}
	program := &lean.Program[lean.Machine]{Image: image, Layout: backend.LayoutOf(lifted.Program), New: create}
	program.Start = func(m lean.Machine) {
		e.machine, e.core = m, m.Shared()
		defer func() {
			switch cause := recover().(type) {
			case nil:
			case *Violation:
				e.core.Check(cause)
			default:
				e.core.Check(lean.End(m, &program.Layout, e.pc, cause))
			}
		}()
		e.call(lifted.Funcs[0], nil)
	}
	return program
}

// end ends a lean run at a guard or an exit.
func end(v *ir.Value) {
	switch v.Ending {
	case ir.Halts:
		panic(lean.Exit)
	case ir.Faults:
		panic(lean.Fault(v.Text))
	}
	panic(lean.Dropped(v.Text))
}

// leanAccess makes a load, or a store of one value.
func (a *activation) leanAccess(v *ir.Value, stored ...uint64) uint64 {
	if v.Object == nil || v.Object.Kind == ir.Area {
		a.requireOrdinary(v, a.lifted.Machine.Cells(v.Accessed()))
		results := callWith(a.receiver(v).MethodByName(v.Accessor()), append([]uint64{a.offset(v)}, stored...))
		return append(results, 0)[0]
	}
	elements := a.elements(v)
	copy(elements, stored)
	return elements[0]
}

func (a *activation) leanRepeat(v *ir.Value) {
	count := a.of(v.Args[1])
	if v.Object == nil || v.Object.Kind == ir.Area {
		a.requireOrdinary(v, count)
		if v.Object != nil && !engine.Within(a.offset(v), count, v.Object.End-v.Object.Start) {
			violate(v, "a repeat leaves %s", v.Object.Name)
		}
		callWith(a.receiver(v).MethodByName("Repeat"), []uint64{a.offset(v), count, v.Imm})
		return
	}
	if !a.lifted.Machine.Data.Indexed {
		count /= v.Imm
	}
	elements := a.elements(v)
	if count > uint64(len(elements)) {
		violate(v, "a repeat leaves %s", v.Object.Name)
	}
	lean.Fill(elements[:count])
}

func (a *activation) leanMove(v *ir.Value) {
	count := a.of(v.Args[2])
	if v.Object != nil {
		to, from := a.elements(v), a.elements(&ir.Value{Op: ir.Load, Block: v.Block, PC: v.PC, Args: v.Args[1:], Object: v.Source()})
		if !a.lifted.Machine.Data.Indexed {
			count /= a.lifted.Machine.Cells(v.Object.Element)
		}
		if count > uint64(min(len(to), len(from))) {
			violate(v, "a move leaves %s or %s", v.Object.Name, v.Source().Name)
		}
		copy(to[:count], from)
		return
	}
	a.requireOrdinary(v, count)
	a.requireOrdinary(&ir.Value{Op: ir.Load, Block: v.Block, PC: v.PC, Args: v.Args[1:]}, count)
	callWith(a.receiver(v).MethodByName("Move"), a.all(v.Args))
}

// offset returns where an access is within its object, or else its address.
func (a *activation) offset(v *ir.Value) uint64 {
	at := a.of(v.Args[0])
	if v.Object != nil && !a.lifted.Machine.Data.Indexed {
		at = (at - v.Object.Start) & v.Args[0].Type.Mask()
	}
	return at
}

// elements returns those of an object from the one that an access is to.
func (a *activation) elements(v *ir.Value) []uint64 {
	at, o := a.offset(v), v.Object
	if size := a.lifted.Machine.Cells(o.Element); !a.lifted.Machine.Data.Indexed {
		if at%size != 0 {
			violate(v, "an access is not to a whole element of %s", o.Name)
		}
		at /= size
	}
	elements := a.objects[o]
	switch {
	case at >= uint64(len(elements)) && !v.Checked && !a.lifted.Machine.Data.Indexed:
		violate(v, "an access leaves %s, and is not checked", o.Name)
	case at >= uint64(len(elements)):
		panic(lean.Dropped(lean.OutsideArray))
	}
	return elements[at:]
}

// requireOrdinary makes the check that an access to memory leaves out if it is not Checked.
func (a *activation) requireOrdinary(v *ir.Value, size uint64) {
	marks := a.machine.(lean.Machine).Marks()
	if v.Object != nil || v.Checked || marks == nil {
		return
	}
	addr, stores := a.of(v.Args[0]), v.Op != ir.Load
	_, allowed := marks.Allows(addr, size, stores)
	bytewise := v.Op == ir.Store && size == 1 || v.Op == ir.Repeat && v.Imm == 1
	if !allowed || bytewise && a.lifted.Machine.Data.ReadOnly.Overlaps(ir.Span{Start: addr, End: addr + size}) {
		violate(v, "%s of %d bytes at 0x%X is not to ordinary data, and is not checked", v.Op, size, addr)
	}
}

// receiver returns what has the method that generated code would call.
func (a *activation) receiver(v *ir.Value) reflect.Value {
	if v.Object != nil {
		return reflect.ValueOf(a.machine).Elem().FieldByName(v.Object.Name).Addr()
	}
	return reflect.ValueOf(a.machine)
}
