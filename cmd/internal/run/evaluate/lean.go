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
	at, o := a.of(v.Args[0]), v.Object
	if o != nil && !a.lifted.Machine.Data.Indexed {
		at = (at - o.Start) & v.Args[0].Type.Mask()
	}
	if o == nil || o.Kind == ir.Area {
		return a.accessBytes(v, append([]uint64{at}, stored...))
	}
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
	copy(elements[at:], stored)
	return elements[at]
}

// accessBytes calls the accessor that generated code would.
func (a *activation) accessBytes(v *ir.Value, args []uint64) uint64 {
	receiver := reflect.ValueOf(a.machine)
	if v.Object != nil {
		receiver = receiver.Elem().FieldByName(v.Object.Name).Addr()
	}
	results := callWith(receiver.MethodByName(v.Accessor()), args)
	return append(results, 0)[0]
}
