package opt

import (
	"cmp"
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// rebasePointers makes an index of each phi and parameter that points into a lean array or area, and
// lets it count its loop too where it can. Go then needs no subtraction, and often no bounds check.
//
//	for p, n := table, 9; ; p, n = p+2, n-1 { ... if n == 1 { break } }    becomes    for i := 0; i < 9; i++ { ... }
//
// For this to be right, the pointer must be start + size·index on every edge and at every call, in wrapping
// arithmetic. A test is only replaced if the count of rounds is known, and the index does not wrap in them.
func rebasePointers(p *ir.Program) {
	rebase(p, func(object *ir.Object) uint64 { return object.Start })
	// What is left are offsets in bytes, which are pointers into an array that starts at 0.
	rebase(p, func(*ir.Object) uint64 { return 0 })
}

func rebase(p *ir.Program, startOf func(*ir.Object) uint64) {
	r := &rebaser{calls: callsOf(p), owners: map[*ir.Value]*ir.Func{}, webs: map[*ir.Value]*web{}, pointers: map[*ir.Value]*ir.Value{}}
	for _, f := range p.Funcs {
		for _, param := range f.Params {
			if !f.Exported {
				r.owners[param] = f
			}
		}
	}
	for _, f := range p.Funcs {
		for v := range f.Values {
			if isAccess(v) && v.Object != nil {
				r.findWeb(v, startOf(v.Object))
			}
		}
	}
	if r.all == nil {
		return
	}
	r.rewrite(p)
	for _, f := range p.Funcs {
		f.Tidy()
		simplify(f)
		loops := findEnteredLoops(f)
		for _, l := range loops.loops {
			r.countByIndex(loops, l)
		}
		f.Tidy()
		simplify(f)
	}
}

type rebaser struct {
	calls map[*ir.Func][]*ir.Value
	// owners gives the function of each parameter whose calls are all known.
	owners map[*ir.Value]*ir.Func
	all    []*web
	// webs and pointers give, for each member of a web, that web and what the member stood for.
	webs     map[*ir.Value]*web
	pointers map[*ir.Value]*ir.Value
}

// A web is phis and parameters that take their values from each other, by steps.
type web struct {
	members     []*ir.Value
	inputs      []input
	start, size uint64
}

// An input is one argument of a phi or a call, and the sum that it is.
type input struct {
	user  *ir.Value
	index int
	sum   affine
	// stepped is set if it is an addition or a subtraction.
	stepped bool
}

// pointersIn returns the one phi or parameter that a sum could get its address from, or all that are offsets in bytes.
func (r *rebaser) pointersIn(sum affine, w *web) (pointers []*ir.Value) {
	for _, x := range sum.terms {
		if w.start != 0 && x.times != 1 || w.start == 0 && x.times%w.size == 0 {
			continue
		}
		if x.v.Op != ir.Phi && r.owners[x.v] == nil {
			return nil
		}
		pointers = append(pointers, x.v)
	}
	if offset := sum.t.Signed(sum.constant); w.start != 0 && (len(pointers) > 1 || max(offset, -offset) > int64(w.start/2)) {
		return nil
	}
	return pointers
}

func (r *rebaser) findWeb(access *ir.Value, start uint64) {
	w := &web{start: start, size: elementSize(access.Block.Func.Machine, access.Object)}
	for work := r.pointersIn(affineOf(access.Args[0]), w); len(work) > 0; work = work[1:] {
		pointer := work[0]
		switch other := r.webs[pointer]; {
		case other == w:
		case other == nil:
			if w.members == nil {
				r.all = append(r.all, w)
			}
			r.webs[pointer] = w
			w.members = append(w.members, pointer)
			for _, in := range r.inputsOf(pointer) {
				w.inputs = append(w.inputs, in)
				work = append(work, r.pointersIn(in.sum, w)...)
			}
		case other.start == w.start:
			w = r.merge(w, other)
		}
	}
}

// merge empties a web into an older one, and returns that.
func (r *rebaser) merge(w, older *web) *web {
	for _, member := range w.members {
		r.webs[member] = older
	}
	older.members, older.inputs = append(older.members, w.members...), append(older.inputs, w.inputs...)
	w.members, w.inputs = nil, nil
	return older
}

func (r *rebaser) inputsOf(member *ir.Value) (inputs []input) {
	add := func(user *ir.Value, index int) {
		arg := user.Args[index]
		inputs = append(inputs, input{user: user, index: index, sum: affineOf(arg), stepped: arg.Op == ir.Add || arg.Op == ir.Sub})
	}
	for edge := range member.Args {
		add(member, edge)
	}
	for _, call := range r.calls[r.owners[member]] {
		add(call, 1+slices.Index(call.Callee.Params, member))
	}
	return inputs
}

// offset returns how far a sum is from a web's start, once the web's members are indexes.
func (r *rebaser) offset(w *web, sum affine) affine {
	offset := affine{t: sum.t, constant: (sum.constant - w.start) & sum.t.Mask()}
	for _, x := range sum.terms {
		part := single(cmp.Or(r.pointers[x.v], x.v))
		if r.webs[x.v] == w {
			part = affine{t: sum.t, constant: w.start, terms: []term{{x.v, w.size}}}
		}
		offset = offset.add(part, x.times)
	}
	return offset
}

func (r *rebaser) rewrite(p *ir.Program) {
	var users []*ir.Value
	for _, f := range p.Funcs {
		users = slices.AppendSeq(users, f.Values)
	}
	for _, w := range r.all {
		if slices.ContainsFunc(w.inputs, func(in input) bool { return !r.offset(w, in.sum).dividesBy(w.size) }) {
			w.size = 1
		}
	}
	for _, w := range r.all {
		for _, member := range w.members {
			block := member.Block
			if block == nil {
				block = r.owners[member].Blocks[0]
			}
			atStart(block, func(b *ir.Builder) {
				r.pointers[member] = b.Immediate(ir.Add, b.Immediate(ir.Mul, member, w.size), w.start)
			})
		}
	}
	for _, v := range users {
		for i, arg := range v.Args {
			v.Args[i] = cmp.Or(r.pointers[arg], arg)
		}
	}
	for _, w := range r.all {
		for _, in := range w.inputs {
			in.replace(func(b *ir.Builder) *ir.Value { return r.offset(w, in.sum).emitQuotient(b, w.size) })
		}
	}
}

// replace computes a new argument where the old one was, so that the statements keep their order.
func (in input) replace(compute func(*ir.Builder) *ir.Value) {
	old := in.user.Args[in.index]
	emit := func(b *ir.Builder) { in.user.Args[in.index] = compute(b) }
	switch {
	case in.user.Op == ir.Call:
		before(in.user, emit)
	case in.stepped:
		before(old, emit)
	default:
		atEnd(in.user.Block.Preds[in.index], emit)
	}
}

// countByIndex makes a loop of a known number of rounds test an index that rises.
func (r *rebaser) countByIndex(loops *nest, l *loop) {
	inductions := l.inductions()
	count, counted := l.counter(loops, inductions)
	i := slices.IndexFunc(inductions, func(iv induction) bool {
		return r.webs[iv.phi] != nil && isConstant(iv.first) && iv.step.isConstant() && iv.phi.Type.Signed(iv.step.constant) > 0
	})
	if !counted || i < 0 || loops.around[count.test.ID] != l {
		return
	}
	rounds, known := count.knownRounds(l.preheader())
	iv := inductions[i]
	first, step, room := iv.first.Imm, iv.step.constant, signBit(iv.phi.Type)
	if !known || first >= room || rounds+1 >= (room-first)/step || rounds >= room {
		return
	}
	var cond *ir.Value
	atEnd(count.test, func(b *ir.Builder) {
		index, end := iv.phi, first+rounds*step
		if slices.Contains(count.test.Succs, l.header) {
			index, end = b.Immediate(ir.Add, index, step), end+step
		}
		cond = b.Immediate(ir.LtU, index, end)
		if count.stay != count.test.Succs[0] {
			cond = b.Not(cond)
		}
	})
	count.test.Last().Args[0] = cond
}
