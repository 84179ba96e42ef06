// Package structure turns a control-flow graph into loops, ifs and switches.
//
// It follows Ramsey's "Beyond Relooper": code is laid out along the dominator tree,
// a node with one way in stands inside the branch that leads to it, and a join
// stands after the code of its dominator. A jump to what comes next is nothing,
// and one to the start or the end of a loop is a continue or a break. What is
// left is a goto, which leads backwards only in irreducible flow.
//
// The statements themselves are text. They keep their order on every path, so for
// this to be right a variable need only be in scope throughout the function.
package structure

import "slices"

const (
	// comfortableDepth is where branches begin to leave early, in place of nesting further.
	comfortableDepth = 12
	// MaxDepth bounds the nesting. A function that needs more is written flat, with gotos.
	MaxDepth = 30
)

// Recover returns the statements of a graph, which it uses up. No edge may lead to entry.
func Recover(entry *Node) []Stmt {
	simplify(entry)
	nodes := sort(entry)
	flat := writeFlat(nodes)
	for _, n := range nodes {
		n.apart = false
		n.label = &Label{Wish: n.Name}
	}
	place(nodes)
	var w writer
	if nested := polish(w.subtree(nil, entry, nil)); depthOf(nested) <= MaxDepth {
		return nested
	}
	return flat
}

func writeFlat(nodes []*Node) []Stmt {
	for _, n := range nodes {
		n.apart = true
		n.reached = true
	}
	w := writer{flat: true}
	list := polish(w.sequence(nil, nodes, nil))
	for _, n := range nodes {
		n.reached = false
	}
	return list
}

// A writer appends statements to lists. Where its methods take next, that is
// the node that control reaches by running off the list's end, or nil.
type writer struct {
	flat  bool
	depth int
	// open holds the loops and switches around the present statement, innermost last.
	open []*enclosure
}

// An enclosure is a loop, or a switch if header is nil.
type enclosure struct {
	header, end *Node
}

func firstOr(nodes []*Node, next *Node) *Node {
	if len(nodes) == 0 {
		return next
	}
	return nodes[0]
}

// sequence writes nodes that stand apart, one after the other.
func (w *writer) sequence(list []Stmt, nodes []*Node, next *Node) []Stmt {
	for i, n := range nodes {
		// Every jump to a short node may have got its own copy.
		if n.reached || !n.isShort() {
			list = w.subtree(list, n, firstOr(nodes[i+1:], next))
		}
	}
	return list
}

// subtree writes a node and all that it dominates.
func (w *writer) subtree(list []Stmt, n, next *Node) []Stmt {
	list = append(list, n.label)
	if !n.isHeader() {
		return w.contents(list, n, next)
	}
	around := &enclosure{header: n, end: firstOr(n.loop.after, next)}
	body := w.inside(around, func() []Stmt { return w.contents(nil, n, n) })
	return w.sequence(append(list, newFor(n.loop, body)), n.loop.after, next)
}

func (w *writer) inside(around *enclosure, write func() []Stmt) []Stmt {
	if around != nil {
		w.open = append(w.open, around)
		defer func() { w.open = w.open[:len(w.open)-1] }()
	}
	w.depth++
	defer func() { w.depth-- }()
	return write()
}

func (w *writer) contents(list []Stmt, n, next *Node) []Stmt {
	list = append(list, n.Body...)
	switch then := firstOr(n.after, next); {
	case n.Cond != nil:
		list = w.branch(list, n, then)
	case n.Subject != "":
		list = append(list, w.choice(n, then))
	case n.Succs != nil:
		list = w.edge(list, n, n.Succs[0], then)
	}
	return w.sequence(list, n.after, next)
}

func (w *writer) choice(n, next *Node) *Switch {
	s := &Switch{Origin: n.Choice, Subject: n.Subject}
	for i, succ := range n.Succs {
		body := w.inside(new(enclosure), func() []Stmt { return w.edge(nil, n, succ, next) })
		if i < len(n.Cases) {
			s.Cases = append(s.Cases, Case{Values: n.Cases[i], Body: body})
		} else if body != nil {
			s.Cases = append(s.Cases, Case{Body: body})
		}
	}
	return s
}

// holdsInline reports whether a successor is written inside the branch that leads to it.
func (n *Node) holdsInline(succ *Node) bool { return !succ.apart && !succ.dominates(n) }

// An arm is one way out of an if.
type arm struct {
	to   *Node
	cond *Cond
	// size counts the nodes that are written in it, and falls is set if it can run off its end.
	size  int
	falls bool
}

func (n *Node) arm(i int, next *Node) arm {
	a := arm{to: n.Succs[i], cond: n.leadsTo(i), falls: n.Succs[i] == next}
	if n.holdsInline(a.to) {
		a.size = len(a.to.subtree)
		a.falls = next != nil && slices.ContainsFunc(next.preds, a.to.dominates)
	}
	return a
}

// continuesChain reports whether the arm could be written as else if.
func (a arm) continuesChain() bool {
	return a.size > 0 && a.to.silent() && a.to.Cond != nil && a.to.after == nil && !a.to.isHeader()
}

func (w *writer) branch(list []Stmt, n, next *Node) []Stmt {
	first, second := n.arm(0, next), n.arm(1, next)
	both := first.falls && second.falls && (w.depth < comfortableDepth || w.flat)
	var swap bool
	switch {
	case both && (first.size == 0 || second.size == 0):
		swap = first.size == 0
	case both && first.continuesChain() != second.continuesChain():
		swap = first.continuesChain()
	case !both && first.falls != second.falls:
		swap = first.falls
	case !both && first.size != second.size:
		swap = first.size > second.size
	default:
		swap = first.to.Order > second.to.Order
	}
	if swap {
		first, second = second, first
	}

	s := &If{Origin: n.Choice, Cond: first.cond}
	if !both {
		s.Then = w.inside(nil, func() []Stmt { return w.edge(nil, n, first.to, nil) })
		return w.edge(append(list, s), n, second.to, next)
	}
	s.Then = w.inside(nil, func() []Stmt { return w.edge(nil, n, first.to, next) })
	if second.continuesChain() {
		s.Else = w.edge(nil, n, second.to, next)
	} else {
		s.Else = w.inside(nil, func() []Stmt { return w.edge(nil, n, second.to, next) })
	}
	return append(list, s)
}

// edge passes control to a successor.
func (w *writer) edge(list []Stmt, from, to, next *Node) []Stmt {
	if from.holdsInline(to) {
		return w.subtree(list, to, next)
	}
	if !w.canReach(to, next) && !w.flat && to.isShort() {
		// A copy of a few statements reads better than a goto.
		switch {
		case to.Succs == nil:
			return append(list, to.Body...)
		case !to.holdsInline(to.Succs[0]) && w.canReach(to.Succs[0], next):
			return w.jump(append(list, to.Body...), to.Succs[0], next)
		}
	}
	return w.jump(list, to, next)
}

// isShort reports whether a node is worth copying. All jumps to such a node come before it.
func (n *Node) isShort() bool {
	const mostStatements = 4
	return len(n.Body) <= mostStatements && len(n.Succs) <= 1 && n.Subject == "" && len(n.subtree) == 1 &&
		!slices.ContainsFunc(n.preds, func(pred *Node) bool { return pred.rank >= n.rank })
}

// canReach reports whether a jump needs no goto.
func (w *writer) canReach(to, next *Node) bool {
	return to == next || slices.ContainsFunc(w.open, func(e *enclosure) bool { return to == e.header || to == e.end })
}

func (w *writer) jump(list []Stmt, to, next *Node) []Stmt {
	to.reached = true
	if to == next {
		return list
	}
	// A bare break would only leave a switch, and a bare continue only reach the innermost loop.
	var inSwitch, inLoop bool
	for _, e := range slices.Backward(w.open) {
		switch to {
		case e.header:
			return append(list, &Jump{Keyword: "continue", To: e.header.labelIf(inLoop)})
		case e.end:
			return append(list, &Jump{Keyword: "break", To: e.header.labelIf(inLoop || inSwitch)})
		}
		inSwitch = inSwitch || e.header == nil
		inLoop = inLoop || e.header != nil
	}
	to.label.entered = true
	return append(list, &Jump{Keyword: "goto", To: to.labelIf(true)})
}

func (n *Node) labelIf(needed bool) *Label {
	if !needed {
		return nil
	}
	n.label.used = true
	return n.label
}
