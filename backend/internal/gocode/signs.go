package gocode

import (
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/engine"
)

// signs chooses which values of a lean program have signed types. Values that flow into each other
// are of one class, which is signed if more of its uses need that. Any choice is right, since each use
// converts what it is given. A good one makes conversions rare.
type signs struct {
	// classes holds a class for each value, each result of a function, and each object.
	values  map[*ir.Value]*signClass
	results map[*ir.Func][]*signClass
	objects map[*ir.Object]*signClass
}

type signClass struct {
	merged *signClass
	// votes counts the signed uses, less the unsigned ones. A class that is fixed stays unsigned and alone.
	votes int
	fixed bool
}

func (c *signClass) root() *signClass {
	if c.merged == nil {
		return c
	}
	c.merged = c.merged.root()
	return c.merged
}

func (c *signClass) signed() bool { return c != nil && c.root().votes > 0 && !c.root().fixed }

func (c *signClass) unite(other *signClass) {
	if c == nil || other == nil {
		return
	}
	if a, b := c.root(), other.root(); a != b && !a.fixed && !b.fixed {
		a.merged = b
		b.votes += a.votes
	}
}

func (c *signClass) vote(n int) {
	if c != nil {
		c.root().votes += n
	}
}

func chooseSigns(funcs []*ir.Func) *signs {
	s := &signs{values: map[*ir.Value]*signClass{}, results: map[*ir.Func][]*signClass{}, objects: map[*ir.Object]*signClass{}}
	for _, f := range funcs {
		for range f.Results {
			s.results[f] = append(s.results[f], new(signClass))
		}
		for v := range f.Values {
			// Several results of one method can only be assigned as they are.
			if v.Op == ir.Result && v.Args[0].Op == ir.Host && len(v.Args[0].Host.Results)-boolToInt(v.Args[0].Checked) > 1 {
				if class := s.of(v); class != nil {
					class.fixed = true
				}
			}
		}
	}
	for _, f := range funcs {
		for v := range f.Values {
			s.note(f, v)
		}
	}
	return s
}

func boolToInt(set bool) int { return int(engine.Bit(set)) }

// of returns nil for a value that has no sign of its own.
func (s *signs) of(v *ir.Value) *signClass {
	if s.values[v] == nil && v.Op != ir.Const && v.Type > ir.Bool && v.Type != ir.Snapshot {
		s.values[v] = new(signClass)
	}
	return s.values[v]
}

func (s *signs) note(f *ir.Func, v *ir.Value) {
	own := s.of(v)
	voteAll := func(n int, values []*ir.Value) {
		for _, x := range values {
			s.of(x).vote(n)
		}
	}
	switch v.Op {
	case ir.Phi, ir.Add, ir.Sub, ir.Mul, ir.And, ir.Or, ir.Xor, ir.Shl, ir.Select:
		for _, arg := range v.Args {
			own.unite(s.of(arg))
		}
	case ir.Eq, ir.Ne:
		s.of(v.Args[0]).unite(s.of(v.Args[1]))
	case ir.LtS, ir.LeS, ir.DivS, ir.RemS, ir.Sext:
		voteAll(1, v.Args)
		own.vote(boolToInt(v.Op.Divides()))
	case ir.Call:
		for i, param := range v.Callee.Params {
			s.of(param).unite(s.of(v.Args[1+i]))
		}
	case ir.Return:
		for i, arg := range v.Args {
			s.results[f][i].unite(s.of(arg))
		}
	case ir.Result:
		if call := v.Args[0]; call.Op == ir.Call {
			own.unite(s.results[call.Callee][v.Imm])
		} else {
			own.vote(-1)
		}
	case ir.Load, ir.Store:
		s.noteAccess(v)
	case ir.Move:
		if v.Object != nil {
			s.ofObject(v.Object).unite(s.ofObject(v.Source())) // Go only copies between arrays of one type.
		}
	case ir.Host:
		voteAll(2*boolToInt(v.Host.Signed)-1, v.Args)
	case ir.Trunc, ir.Switch, ir.Repeat:
	default:
		voteAll(-1, v.Args)
		own.vote(-boolToInt(v.Op != ir.Zext))
	}
}

func (s *signs) noteAccess(v *ir.Value) {
	moved := v
	if v.Op == ir.Store {
		moved = v.Args[1]
	}
	if !isField(v.Object) {
		s.of(v.Args[0]).vote(-1)
		s.of(moved).vote(-1)
		return
	}
	s.ofObject(v.Object).unite(s.of(moved))
}

func (s *signs) ofObject(o *ir.Object) *signClass {
	if s.objects[o] == nil {
		s.objects[o] = new(signClass)
	}
	return s.objects[o]
}

// isField reports whether an object is a field of the guest's own struct.
func isField(o *ir.Object) bool { return o != nil && o.Kind != ir.Area }

// isSigned reports whether a value's variable or expression has a signed type.
func (g *Generator) isSigned(v *ir.Value) bool { return g.signs != nil && g.signs.values[v].signed() }

func (g *Generator) resultIsSigned(f *ir.Func, i int) bool {
	return g.signs != nil && g.signs.results[f][i].signed()
}

// typeName returns the Go type of a number or a condition.
func typeName(t ir.Type, signed bool) string {
	if signed {
		return signedType(t)
	}
	return goType(t)
}
