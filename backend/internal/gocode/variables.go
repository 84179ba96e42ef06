package gocode

import (
	"cmp"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/ir"
)

// A variable holds one value after another.
type variable struct {
	name   string
	t      ir.Type
	signed bool
	// reg is the register that it is named after, or nil.
	reg *ir.Reg
	// holder is its latest value in the block heldIn.
	holder *ir.Value
	heldIn *ir.Block
}

func (v *variable) typeName() string { return typeName(v.t, v.signed) }

// An allocator gives variables to values. In SSA form, two values overlap only if one is still
// needed where the other is defined. So it is right to go through the blocks with each
// dominator first, and to give each value any variable whose holder is no longer needed there.
type allocator struct {
	*writer
	homes [][]*ir.Reg
	// feeds holds a phi that a value is an argument of, and places the name of where it is stored.
	feeds  []*ir.Value
	places []string
	// targets holds the values that control may leave for.
	targets   map[*ir.Value]bool
	isAddress map[*ir.Value]bool
	// families holds the variables of each stem and type: ax, ax2 and so on.
	families map[family][]*variable

	block *ir.Block
	// lastRead holds the last step of the block that reads a value. Each statement is two steps.
	lastRead map[*ir.Value]int
	// crowding holds the values that kept a register's next value from its own variable.
	crowding map[*ir.Value]bool
}

type family struct {
	stem   string
	t      ir.Type
	signed bool
}

func (a *allocator) familyOf(stem string, v *ir.Value) family {
	return family{stem, v.Type, a.isSigned(v)}
}

// allocate fills in the writer's variables, and returns the values that crowd others out.
func (w *writer) allocate() (crowding map[*ir.Value]bool) {
	w.variables = make([]*variable, w.f.NumValues())
	w.landings = map[*ir.Value]*variable{}
	w.declared = nil
	w.live = w.liveOnEntry()
	a := &allocator{writer: w, families: map[family][]*variable{}, crowding: map[*ir.Value]bool{}}
	a.surveyUses()
	for _, param := range w.f.Params {
		if w.f.Kind == ir.Callable {
			own := a.familyOf(cmp.Or(param.Text, param.Reg.Name), param)
			w.variables[param.ID] = a.member(own, param.Reg, len(a.families[own]))
		} else {
			w.variables[param.ID] = &variable{name: entryVar, t: param.Type}
		}
	}
	w.declared = nil
	for _, b := range w.f.Blocks {
		a.allocateBlock(b)
	}
	return a.crowding
}

// surveyUses finds the registers that each value is in. First comes the one that it stays in longest.
func (a *allocator) surveyUses() {
	n := a.f.NumValues()
	a.homes = make([][]*ir.Reg, n)
	a.feeds = make([]*ir.Value, n)
	a.places = make([]string, n)
	a.targets, a.isAddress = map[*ir.Value]bool{}, map[*ir.Value]bool{}
	latest := make([]*ir.Value, n)
	note := func(v, user *ir.Value, r *ir.Reg) {
		if r == nil || r.Type != v.Type || v.Op == ir.Const {
			return
		}
		homes := slices.DeleteFunc(a.homes[v.ID], func(home *ir.Reg) bool { return home == r })
		if latest[v.ID] != user || r == v.Reg {
			a.homes[v.ID] = slices.Insert(homes, 0, r)
		} else {
			a.homes[v.ID] = append(homes, r)
		}
		latest[v.ID] = user
	}
	for _, b := range a.f.Blocks {
		for v := range b.All {
			note(v, v, v.Reg)
			if v.Op == ir.Load || v.Op == ir.Store {
				a.isAddress[v.Args[0]] = true
			}
			for i, r := range a.registersOfArgs(v) {
				note(v.Args[i], v, r)
			}
			if v.Op == ir.Guard || v.Op == ir.Exit {
				a.targets[v.Target()] = true
			} else if v.Op == ir.Load {
				a.places[v.ID] = a.placeName(v)
			} else if stored := v.Args; (v.Op == ir.Store || v.Op == ir.Defer) && a.places[stored[len(stored)-1].ID] == "" {
				a.places[stored[len(stored)-1].ID] = a.placeName(v)
			}
		}
		for _, succ := range b.Succs {
			for _, phi := range succ.Phis {
				arg := phi.Args[succ.PredIndex(b)]
				note(arg, b.Last(), phi.Reg)
				if a.feeds[arg.ID] == nil || phi.Reg == arg.Reg {
					a.feeds[arg.ID] = phi
				}
			}
		}
	}
}

func (a *allocator) registersOfArgs(v *ir.Value) []*ir.Reg {
	switch v.Op {
	case ir.State:
		return v.Regs
	case ir.Return:
		return a.f.Results
	case ir.Call:
		regs := []*ir.Reg{nil}
		for _, param := range v.Callee.Params {
			regs = append(regs, param.Reg)
		}
		return regs
	}
	return nil
}

func (a *allocator) allocateBlock(b *ir.Block) {
	a.block = b
	a.findLastReads()
	for _, v := range a.live[b.ID] {
		a.hold(a.variables[v.ID], v)
	}
	for _, phi := range b.Phis {
		a.assign(phi, -1)
	}
	for i, v := range b.Values {
		switch guard := a.guardOf[v]; {
		case !a.isStatement(v):
		case guard != nil:
			a.assignAfterGuard(v, 2*i, 2*slices.Index(b.Values[i:], guard)+2*i)
		case v.Checked && v.Type != ir.Void && a.uses[v.ID] == 0:
		case v.Type != ir.Void:
			a.assign(v, 2*i)
		default:
			for _, result := range a.results[v] {
				a.assign(result, 2*i)
			}
		}
	}
}

func (a *allocator) findLastReads() {
	a.lastRead = map[*ir.Value]int{}
	for i, v := range a.block.Values {
		if !a.isStatement(v) {
			continue
		}
		for _, arg := range v.Args {
			step := 2 * i
			if arg.Type == ir.Snapshot && v.Op == ir.Call {
				step++ // It is written back after the results have been assigned.
			}
			a.eachRead(arg, func(read *ir.Value) { a.lastRead[read] = max(a.lastRead[read], step) })
		}
	}
	outlive := func(v *ir.Value) { a.lastRead[v] = 2 * len(a.block.Values) }
	a.eachEdgeRead(a.block, outlive)
	for _, succ := range a.block.Succs {
		for _, v := range a.live[succ.ID] {
			outlive(v)
		}
	}
}

// assignAfterGuard handles a host call that may fail. Its guard may need the old values of the
// registers that it sets, so a result waits in a variable of its own until the guard has passed.
func (a *allocator) assignAfterGuard(host *ir.Value, step, guardStep int) {
	for _, result := range a.results[host] {
		if result == a.guardOf[host].Args[0] {
			continue
		}
		chosen := a.choose(result, guardStep)
		if !a.isFree(chosen, step) {
			a.landings[result] = a.member(a.familyOf("new"+camel(chosen.name), result), nil, 0)
		}
		a.hold(chosen, result)
	}
}

func (a *allocator) assign(v *ir.Value, step int) { a.hold(a.choose(v, step), v) }

func (a *allocator) hold(chosen *variable, v *ir.Value) {
	a.variables[v.ID] = chosen
	chosen.holder = v
	chosen.heldIn = a.block
}

func (a *allocator) isFree(candidate *variable, step int) bool {
	if candidate.heldIn != a.block {
		return true
	}
	last, read := a.lastRead[candidate.holder]
	return !read || last <= step
}

// choose returns a free variable for a value: its register's, one that saves a copy, or else a numbered one.
func (a *allocator) choose(v *ir.Value, step int) *variable {
	homes := a.homes[v.ID]
	if v.Op == ir.Phi && slices.Contains(homes, v.Reg) {
		homes = slices.Insert(slices.Clone(homes), 0, v.Reg)
	}
	var related []*ir.Value
	if phi := a.feeds[v.ID]; phi != nil {
		related = append(related, phi)
	}
	if v.Op == ir.Phi {
		related = append(related, v.Args...)
	}
	if v.Reg != nil && v.Reg.Slot && v.Reg.Type == v.Type && v.Op != ir.Phi {
		homes = slices.Insert(slices.Clone(homes), 0, v.Reg)
	}
	for i, r := range homes {
		own := a.member(a.familyOf(r.Name, v), r, 0)
		if a.isFree(own, step) {
			return own
		}
		if i == 0 {
			a.crowding[own.holder] = true
		}
	}
	var home *ir.Reg
	stem := a.stemOf(v)
	if len(homes) > 0 {
		home = homes[0]
		stem = home.Name
	}
	for _, other := range related {
		if shared := a.variables[other.ID]; shared != nil && shared.reg == home && shared.signed == a.isSigned(v) && shared.name != entryVar && a.isFree(shared, step) {
			return shared
		}
	}
	for i := 0; ; i++ {
		if candidate := a.member(a.familyOf(stem, v), home, i); a.isFree(candidate, step) {
			return candidate
		}
	}
}

// member returns a family's variable, and makes it if it is the next one.
func (a *allocator) member(f family, r *ir.Reg, index int) *variable {
	if index == len(a.families[f]) {
		created := &variable{name: a.locals.fresh(f.stem), t: f.t, signed: f.signed, reg: r}
		a.families[f] = append(a.families[f], created)
		a.declared = append(a.declared, created)
	}
	return a.families[f][index]
}

// stemOf names a value that is in no register: after its place in memory, or else after what it is.
func (a *allocator) stemOf(v *ir.Value) string {
	place := a.places[v.ID]
	if phi := a.feeds[v.ID]; place == "" && phi != nil {
		place = a.places[phi.ID]
	}
	switch {
	case a.lean && v.Op.Binary() && a.isAddress[v]:
		return "at"
	case a.targets[v] && v.Block.ID > 0:
		return "target"
	case a.Plain && v.Block.ID == 0 && v.Op == ir.Add && v.Args[0].Op == ir.Param && v.Args[0].Reg != nil:
		return "final" + camel(v.Args[0].Reg.Name)
	case isMove(v) && v.Args[0].Reg != nil:
		return "first" + camel(v.Args[0].Reg.Name)
	case place != "":
		return place + "Value"
	case v.Type == ir.Bool:
		return "holds"
	case v.Op == ir.Load && v.Block.ID == 0 && a.f.Kind == ir.Callable && v.Imm == 0 && v.Class != ir.Anywhere:
		return "returnTo"
	case v.Op == ir.Load && v.Type == ir.U8:
		return "byteValue"
	case v.Op == ir.Load:
		return "loaded"
	case v.Op.Binary():
		return operators[v.Op].noun
	case v.Op == ir.Zext || v.Op == ir.Sext:
		return "wide"
	case v.Op == ir.Trunc:
		return "narrow"
	}
	return "value"
}

// declarationList writes variables as parameters, with a type after each run of that type.
func declarationList(variables []*variable) string {
	items := make([]string, len(variables))
	for i, v := range variables {
		items[i] = v.name
		if i+1 == len(variables) || variables[i+1].typeName() != v.typeName() {
			items[i] += " " + v.typeName()
		}
	}
	return strings.Join(items, ", ")
}
