package opt

import (
	"cmp"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// A specialiser copies each block of a function once for each set of constants that it can be entered with.
// It runs the function on those constants alone, and a branch that they decide keeps only one way.
//
// For this to be right, a copy may only be entered with its own constants. So what is known
// of memory is forgotten at any write that may reach it.
type specialiser struct {
	f *ir.Func
	// carried holds, for each block, the values that tell its copies apart.
	carried map[*ir.Block][]*ir.Value
	// remembers is set if stored constants tell them apart too, until they are loaded.
	remembers bool

	copies []*blockCopy
	byKey  map[string]*blockCopy
	// decided counts the branches that a remembered constant may have decided.
	decided int
}

// A blockCopy is a block, with what is known in it.
type blockCopy struct {
	block, twin *ir.Block
	known       map[*ir.Value]uint64
	// memory holds constants by their addresses, which are those of whole cells.
	memory map[uint64]uint64
	// recalled is set once a constant has been loaded on the way here.
	recalled bool
	succs    []*blockCopy
	values   map[*ir.Value]*ir.Value
}

// explore finds the copies, and reports whether they have at most so many values.
func (s *specialiser) explore(room int) bool {
	s.byKey = map[string]*blockCopy{}
	s.copies = []*blockCopy{{block: s.f.Blocks[0], known: map[*ir.Value]uint64{}, memory: map[uint64]uint64{}}}
	for i := 0; i < len(s.copies) && room >= 0; i++ {
		c := s.copies[i]
		room -= len(c.block.Values)
		for _, v := range c.block.Values {
			s.run(c, v)
		}
		succs := c.block.Succs
		if last := c.block.Last(); last.Op == ir.If {
			if cond, known := c.valueOf(last.Args[0]); known {
				succs = succs[1-cond : 2-cond]
				s.decided += bit(c.recalled)
			}
		}
		for _, succ := range succs {
			c.succs = append(c.succs, s.enter(c, succ))
		}
	}
	return room >= 0
}

func (c *blockCopy) valueOf(v *ir.Value) (n uint64, known bool) {
	if isConstant(v) {
		return v.Imm, true
	}
	n, known = c.known[v]
	return n, known
}

func (s *specialiser) run(c *blockCopy, v *ir.Value) {
	var args []uint64
	for _, arg := range v.Args {
		if n, known := c.valueOf(arg); known {
			args = append(args, n)
		}
	}
	switch all := len(args) == len(v.Args); {
	case v.Op == ir.Store && s.remembers && isConstant(v.Args[1]) && all:
		c.memory[args[0]] = args[1]
	case v.Op == ir.Store:
		if addr, known := c.valueOf(v.Args[0]); known {
			delete(c.memory, addr)
		} else {
			clear(c.memory)
		}
	case writesMemory(v):
		clear(c.memory)
	case !all:
	case v.Op == ir.Load:
		if n, stored := c.memory[args[0]]; stored {
			c.known[v], c.recalled = n&v.Type.Mask(), true
			delete(c.memory, args[0])
		}
	case v.Op.Binary() && v.Speculable():
		c.known[v] = ir.Eval(v.Op, v.Args[0].Type, args[0], args[1])
	case v.Op == ir.Zext, v.Op == ir.Trunc:
		c.known[v] = args[0] & v.Type.Mask()
	case v.Op == ir.Sext:
		c.known[v] = uint64(v.Args[0].Type.Signed(args[0])) & v.Type.Mask()
	case v.Op == ir.Not:
		c.known[v] = 1 - args[0]
	}
}

// enter returns the copy that an edge leads to.
func (s *specialiser) enter(from *blockCopy, b *ir.Block) *blockCopy {
	known := map[*ir.Value]uint64{}
	key := appendPair(nil, uint64(b.ID), uint64(len(from.memory)))
	for _, addr := range slices.Sorted(maps.Keys(from.memory)) {
		key = appendPair(key, addr, from.memory[addr])
	}
	for _, v := range s.carried[b] {
		source := v
		if v.Op == ir.Phi && v.Block == b {
			source = v.Args[b.PredIndex(from.block)]
		}
		if n, isKnown := from.valueOf(source); isKnown {
			known[v] = n
			key = appendPair(key, uint64(v.ID), n)
		}
	}
	next := s.byKey[string(key)]
	if next == nil {
		next = &blockCopy{block: b, known: known, memory: maps.Clone(from.memory), recalled: from.recalled}
		s.byKey[string(key)] = next
		s.copies = append(s.copies, next)
	}
	return next
}

func appendPair(key []byte, a, b uint64) []byte {
	return binary.AppendUvarint(binary.AppendUvarint(key, a), b)
}

// carry has some values tell apart the copies of the blocks that they are live in, of those that are within.
func (s *specialiser) carry(values map[*ir.Value]bool, within func(v *ir.Value, b *ir.Block) bool) {
	s.carried = map[*ir.Block][]*ir.Value{}
	var live func(v *ir.Value, b *ir.Block)
	live = func(v *ir.Value, b *ir.Block) {
		if b == v.Block && v.Op != ir.Phi || slices.Contains(s.carried[b], v) {
			return
		}
		s.carried[b] = append(s.carried[b], v)
		for _, pred := range b.Preds {
			if b != v.Block {
				live(v, pred)
			}
		}
	}
	for user := range s.f.Values {
		for i, arg := range user.Args {
			if values[arg] && user.Op == ir.Phi {
				live(arg, user.Block.Preds[i])
			} else if values[arg] {
				live(arg, user.Block)
			}
		}
	}
	for b, carried := range s.carried {
		s.carried[b] = slices.DeleteFunc(carried, func(v *ir.Value) bool { return !within(v, b) })
	}
}

// rebuild puts the copies in place of the function's blocks.
func (s *specialiser) rebuild() {
	s.f.Blocks = nil
	variables := map[*ir.Value]*variable{}
	for _, c := range s.copies {
		c.twin = s.f.NewBlock()
		c.twin.Label, c.twin.Unlikely = c.block.Label, c.block.Unlikely
		c.values = map[*ir.Value]*ir.Value{}
		for v := range c.block.All {
			if variables[v] == nil {
				variables[v] = newVariable(v.Type, v.Reg)
			}
			c.values[v] = c.copyOf(v)
			variables[v].last[c.twin] = c.values[v]
		}
	}
	if layout := s.f.Layout; layout != nil {
		layout.Base = cmp.Or(s.copies[0].values[layout.Base], layout.Base) // The entry has only one copy.
	}
	for _, c := range s.copies {
		for _, succ := range c.succs {
			c.twin.Link(succ.twin)
		}
	}
	for _, c := range s.copies {
		translate := func(v *ir.Value) *ir.Value {
			if n, known := c.valueOf(v); known {
				return s.f.Const(v.Type, n)
			}
			if v.Block == nil || v.Block == c.block {
				return cmp.Or(c.values[v], v)
			}
			return variables[v].atStart(c.twin)
		}
		c.connect(translate)
	}
}

func (c *blockCopy) copyOf(v *ir.Value) *ir.Value {
	f := c.twin.Func
	if n, known := c.known[v]; known {
		return f.Const(v.Type, n)
	}
	copied := f.NewValue(*v)
	copied.Block, copied.Args, copied.Regs = c.twin, nil, slices.Clone(v.Regs)
	if v.Op == ir.Phi {
		c.twin.Phis = append(c.twin.Phis, copied)
	} else {
		c.twin.Values = append(c.twin.Values, copied)
	}
	return copied
}

// connect gives the copied values their arguments, and the phis of the next copies theirs.
func (c *blockCopy) connect(translate func(*ir.Value) *ir.Value) {
	for _, v := range c.block.Values {
		switch copied := c.values[v]; {
		case isConstant(copied):
		case v.Op == ir.If && len(c.succs) == 1:
			copied.Op = ir.Jump
		default:
			for _, arg := range v.Args {
				copied.Args = append(copied.Args, translate(arg))
			}
		}
	}
	for _, succ := range c.succs {
		for _, phi := range succ.block.Phis {
			if copied := succ.values[phi]; !isConstant(copied) {
				copied.Args = append(copied.Args, translate(phi.Args[succ.block.PredIndex(c.block)]))
			}
		}
	}
}
