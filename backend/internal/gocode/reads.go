package gocode

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// A deed is something that a statement does besides arithmetic.
type deed uint8

const (
	// reads is a get, or a load that cannot fail.
	reads deed = iota
	// indexes is a load from an array, whose index Go checks at some point of the statement.
	indexes
	// divides is a division, whose divisor Go checks likewise.
	divides
	// probes is a load by a method that may end the run.
	probes
	// acts is a call, a store or any other effect.
	acts
	deeds
)

func deedOf(v *ir.Value) (d deed, isDeed bool) {
	switch {
	case v.Type == ir.Void:
		return acts, true
	case v.Checked && isField(v.Object):
		return indexes, true
	case v.Checked && v.Op.Divides():
		return divides, true
	case v.Checked:
		return probes, true
	}
	return reads, v.Op == ir.Get || v.Op == ir.Load
}

// conflicts lists, for each deed, those of other statements that it may not be moved past.
var conflicts = [deeds][]deed{
	reads:   {acts},
	indexes: {indexes, divides, probes, acts},
	divides: {indexes, divides, probes, acts},
	probes:  {indexes, divides, probes, acts},
	acts:    {reads, indexes, divides, probes, acts},
}

// A holder is a statement that reads and calls are being written in.
type holder struct {
	// passed is what the count of deeds is for a value that has only this statement's own between it and its use.
	passed [deeds]int
	// held holds those, the last first.
	held []*ir.Value
	// line is the source's line that the statement is blamed on if it fails, or 0 while it cannot.
	line int
}

// A readFolder is the state of foldReads. Its tables are by ID.
type readFolder struct {
	*folder
	// count counts the deeds from the end of the function back to the present value.
	count [deeds]int
	// holders gives the one statement that a value is written in, and is nil where there are several.
	holders []*holder
	// optional marks the values that their statement may not evaluate, or that are assigned on an edge.
	optional []bool
}

// foldReads writes gets, loads and the calls of lean code inside the one statement that uses them:
//
//	ax := m.a[i]; bx := f(m, ax); return bx + g(m)    becomes    return f(m, m.a[i]) + g(m)
//
// For this to be right, none may pass a deed that it conflicts with. Within a statement, Go only orders
// calls, from the left, and an operand before its operation. A statement has one line, so all its checks must be on one.
func (in *folder) foldReads(unfolded map[*ir.Value]bool) {
	r := &readFolder{folder: in, holders: make([]*holder, len(in.folded)), optional: make([]bool, len(in.folded))}
	for _, v := range slices.Backward(in.all) {
		user := in.user[v.ID]
		var h *holder
		if in.usedOnceHere(v) && v.Op != ir.Phi {
			h = r.holders[user.ID]
			r.optional[v.ID] = r.optional[user.ID] || in.feedsPhi[v.ID] || user.Type == ir.Bool && (user.Op == ir.And || user.Op == ir.Or)
		}
		done := v
		if v.Op == ir.Result && in.lean {
			done = v.Args[0]
		}
		switch {
		case in.folded[v.ID]:
		case h != nil && !unfolded[v] && r.isCandidate(v) && r.fits(done, v, h):
			in.folded[v.ID], in.folded[done.ID] = true, true
		default:
			h, r.optional[v.ID] = &holder{passed: r.count}, false
		}
		r.holders[v.ID] = h
		r.note(v, h)
	}
}

func (r *readFolder) isCandidate(v *ir.Value) bool {
	user := r.user[v.ID]
	if !r.hot[v.ID] || user.Op == ir.Select || user.Op == ir.Resume || r.keepsName(v) {
		return false
	}
	return v.Op == ir.Get || v.Op == ir.Load || v.Checked && v.Op.Divides() ||
		r.lean && v.Op == ir.Result && resultCount(v.Args[0]) == 1 && r.uses[v.Args[0].ID] == 1
}

// note counts what a value does.
func (r *readFolder) note(v *ir.Value, h *holder) {
	d, isDeed := deedOf(v)
	if !isDeed {
		return
	}
	r.count[d]++
	if h == nil {
		return
	}
	h.passed[d]++
	h.held = append(h.held, v)
	if v.Checked {
		h.line = r.line(v.PC)
	}
}

// fits reports whether a deed can be written in a statement. Its value is its result, or else itself.
func (r *readFolder) fits(done, value *ir.Value, h *holder) bool {
	const mostHeld = 8
	d, _ := deedOf(done)
	switch {
	case len(h.held) >= mostHeld && r.lean, d != reads && r.optional[value.ID]:
		return false
	case done.Checked && h.line != 0 && h.line != r.line(done.PC):
		return false
	case slices.ContainsFunc(conflicts[d], func(other deed) bool { return r.count[other] != h.passed[other] }):
		return false
	}
	return !r.lean || !slices.ContainsFunc(h.held, func(later *ir.Value) bool { return !r.staysBefore(d, value, later) })
}

// staysBefore reports whether Go does a value's deed before a later one of its statement, or whether that cannot matter.
func (r *readFolder) staysBefore(d deed, v, later *ir.Value) bool {
	own, others := r.pathTo(v), r.pathTo(later)
	if slices.Contains(own, later) {
		return true
	}
	switch other, _ := deedOf(later); {
	case d != acts && other != acts && (d == reads || other == reads), d == other && d < probes:
		return true
	case d < probes || other < probes:
		return false
	}
	shared := 0
	for own[shared] == others[shared] {
		shared++
	}
	fork := own[shared-1]
	isLeft := slices.Index(fork.Args, own[shared]) < slices.Index(fork.Args, others[shared])
	return isLeft != isMirrored(fork)
}

// pathTo returns the values from a statement down to one that is written in it.
func (r *readFolder) pathTo(v *ir.Value) []*ir.Value {
	path := []*ir.Value{v}
	// The value that is being tried is not folded yet, and has no statement.
	for r.folded[v.ID] || r.holders[v.ID] == nil {
		v = r.user[v.ID]
		path = append(path, v)
	}
	slices.Reverse(path)
	return path
}
