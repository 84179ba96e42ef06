package opt

import "github.com/vm2go/vm2go/ir"

// A variable is something with definitions in several blocks. It finds the value
// at any other place, adding phis where paths meet; simplify removes the needless ones.
type variable struct {
	t   ir.Type
	reg *ir.Reg
	// last holds the value at the end of each block that defines the variable.
	last  map[*ir.Block]*ir.Value
	first map[*ir.Block]*ir.Value
}

func newVariable(t ir.Type, reg *ir.Reg) *variable {
	return &variable{t, reg, map[*ir.Block]*ir.Value{}, map[*ir.Block]*ir.Value{}}
}

func (x *variable) atEnd(b *ir.Block) *ir.Value {
	if v := x.last[b]; v != nil {
		return v
	}
	return x.atStart(b)
}

func (x *variable) atStart(b *ir.Block) *ir.Value {
	switch {
	case x.first[b] != nil:
	case len(b.Preds) == 1:
		x.first[b] = x.atEnd(b.Preds[0])
	default:
		phi := b.NewPhi(x.t, x.reg)
		x.first[b] = phi
		for _, pred := range b.Preds {
			phi.Args = append(phi.Args, x.atEnd(pred))
		}
	}
	return x.first[b]
}
