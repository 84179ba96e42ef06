package opt

import "github.com/vm2go/vm2go/ir"

// versionLoops checks the whole range that a counted loop's accesses will cover,
// once, before it starts. If that holds, the loop runs without those guards.
// If not, a copy that keeps them runs, so a loop that faults part-way, or ends
// early, is still translated code.
//
// For this to be right, the one check must imply each guard in every round:
//   - The count of rounds must hold, which emitRounds tests: the counter neither
//     wraps nor steps over its bound.
//   - The range's length must not wrap. Its two parts, the strides and the
//     access, are each held to at most half of the address space.
//   - What is valid must stay so during the loop. Regions only grow.
func versionLoops(f *ir.Func) bool {
	const largestLoop = 200
	room := largestCaller
	return eachLoop(f, func(loops *nest, l *loop) bool {
		n := size(l.blocks)
		if !l.innermost || n > min(largestLoop, room) || l.has(ir.Call, ir.Resume) || !version(loops, l) {
			return false
		}
		room -= n
		return true
	})
}

// A sweep is a guard whose address is a progression, or a lean access that is its own guard.
type sweep struct {
	guard, valid *ir.Value
	progression
}

// validityOf returns what a value checks, or nil. For a lean access that is a valid in no block.
func validityOf(v *ir.Value) *ir.Value {
	switch {
	case v.Op == ir.Guard && v.Args[0].Op == ir.Valid:
		return v.Args[0]
	case isAccess(v) && v.Checked && v.Zone != nil:
		cells := v.Block.Func.Const(v.Args[0].Type, footprintOf(v).cells)
		return &ir.Value{Op: ir.Valid, Type: ir.Bool, Zone: v.Zone, Args: []*ir.Value{v.Args[0], cells}}
	}
	return nil
}

func version(loops *nest, l *loop) bool {
	inductions := l.inductions()
	count, counted := l.counter(loops, inductions)
	var sweeps []sweep
	for v := range l.values {
		valid := validityOf(v)
		if valid == nil {
			continue
		}
		if cells := valid.Args[1]; cells.Op != ir.Const || cells.Imm > cells.Type.Mask()/2 {
			continue
		}
		if p, regular := l.progressionOf(valid.Args[0], inductions); regular && (counted || p.stride == 0) {
			sweeps = append(sweeps, sweep{v, valid, p})
		}
	}
	if sweeps == nil {
		return false
	}

	preheader := l.preheader()
	slow := newClone(l.header.Func)
	slow.copy(l.blocks)
	slow.enter(l.header, preheader)
	slow.blocks[l.header].Unlikely = true
	var safe *ir.Value
	atEnd(preheader, func(b *ir.Builder) {
		var rounds *ir.Value
		safe = b.Const(ir.Bool, 1)
		for _, s := range sweeps {
			if s.stride != 0 && rounds == nil {
				var holds *ir.Value
				rounds, holds = count.emitRounds(b)
				safe = b.Binary(ir.And, safe, holds)
			}
			// An access after the test is not made in the round that the test ends.
			afterTest := counted && count.stay != l.header && len(count.stay.Preds) == 1 && loops.dominators.Dominates(count.stay, s.guard.Block)
			safe = b.Binary(ir.And, safe, s.emitCheck(b, rounds, afterTest))
			s.guard.Checked = false
			if s.guard.Op == ir.Guard {
				s.guard.Remove()
			}
		}
	})
	preheader.Succs = append(preheader.Succs, slow.blocks[l.header])
	preheader.Last().Op, preheader.Last().Args = ir.If, []*ir.Value{safe}
	slow.repair()
	return true
}

func (s sweep) emitCheck(b *ir.Builder, rounds *ir.Value, afterTest bool) *ir.Value {
	whole := *s.valid
	low, cells, fits := s.first.emit(b), whole.Args[1], b.Const(ir.Bool, 1)
	if s.stride != 0 {
		fits = atMost(b, rounds, low.Type, s.distance())
		strides := b.Convert(ir.Zext, low.Type, rounds)
		if afterTest {
			strides = b.Immediate(ir.Sub, strides, 1)
		}
		length := b.Immediate(ir.Mul, strides, s.distance())
		if cells = b.Binary(ir.Add, length, cells); s.stride < 0 {
			low = b.Binary(ir.Sub, low, length)
		}
	}
	if s.guard.Op != ir.Guard {
		return b.Binary(ir.And, fits, check{b, &whole, low, cells}.inRegion(whole.Zone.Regions[0]))
	}
	whole.Args = append([]*ir.Value{low, cells}, whole.Args[2:]...)
	return b.Binary(ir.And, fits, b.Emit(whole))
}
