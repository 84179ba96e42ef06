package structure

import "slices"

// facts say where a node stands among the others.
type facts struct {
	// rank is its place in reverse postorder.
	rank      int
	dominator *Node
	// subtree holds the nodes that it dominates, which start at first in the tree's preorder.
	subtree []*Node
	first   int
	// loop is the innermost that it is in.
	loop *loop

	// apart is set if it is written after other code, and not inside the one branch that leads to it.
	apart bool
	// after holds the nodes that are written after its own code.
	after   []*Node
	label   *Label
	reached bool
}

func (n *Node) dominates(other *Node) bool {
	return n.first <= other.first && other.first < n.first+len(n.subtree)
}

func (n *Node) isHeader() bool { return n.loop != nil && n.loop.header == n }

// A loop is a natural loop.
type loop struct {
	header *Node
	outer  *loop
	// post is the count that every round ends with, once that has been taken out of the body.
	post *Simple
	// after holds the nodes that are written after the loop. Exits holds those that could be, or inside it.
	after, exits []*Node
	// joinsOthers is set if an edge leaves for a join that other code leads to as well.
	joinsOthers bool
}

// contains is true of every node for the nil loop, which stands for the whole function.
func (l *loop) contains(n *Node) bool {
	around := n.loop
	for around != nil && around != l {
		around = around.outer
	}
	return around == l
}

// findLoops returns the loops, inner ones first.
func findLoops(nodes []*Node) (loops []*loop) {
	for _, header := range slices.Backward(nodes) {
		work := header.latches()
		if work == nil {
			continue
		}
		l := &loop{header: header}
		header.loop = l
		loops = append(loops, l)
		for len(work) > 0 {
			n := work[len(work)-1]
			work = work[:len(work)-1]
			if n.loop == nil {
				n.loop = l
				work = append(work, n.preds...)
				continue
			}
			inner := n.loop
			for inner.outer != nil {
				inner = inner.outer
			}
			if inner != l {
				inner.outer = l
				work = append(work, inner.header.preds...)
			}
		}
	}
	return loops
}

// latches returns the nodes whose edges lead back to n.
func (n *Node) latches() (latches []*Node) {
	for _, pred := range n.preds {
		if n.dominates(pred) {
			latches = append(latches, pred)
		}
	}
	return latches
}

// takePost takes the count out of a loop's one latch. If nothing else is left there, the latch goes.
func (l *loop) takePost() {
	latches := l.header.latches()
	latch := latches[0]
	if len(latches) > 1 || len(latch.Succs) > 1 || latch.Subject != "" || latch.silent() {
		return
	}
	last, _ := latch.Body[len(latch.Body)-1].(*Simple)
	if last == nil || !last.Counts {
		return
	}
	l.post = last
	latch.Body = latch.Body[:len(latch.Body)-1]
	if !latch.silent() || latch == l.header || latch.endsInnerLoop() {
		return
	}
	for _, pred := range latch.preds {
		pred.Succs[slices.Index(pred.Succs, latch)] = l.header
	}
	l.header.preds = append(slices.DeleteFunc(l.header.preds, func(n *Node) bool { return n == latch }), latch.preds...)
	latch.preds = nil
	latch.Succs = nil
}

// endsInnerLoop reports whether n is all that follows a loop inside its own, which can then end in a break.
func (n *Node) endsInnerLoop() bool {
	inner := n.dominator.loop
	if inner == nil || inner.outer != n.loop || slices.ContainsFunc(n.preds, func(pred *Node) bool { return !inner.contains(pred) }) {
		return false
	}
	return !slices.ContainsFunc(inner.header.subtree, func(from *Node) bool {
		return inner.contains(from) && slices.ContainsFunc(from.Succs, func(to *Node) bool { return to != n && !inner.contains(to) })
	})
}

// place decides where each node is written. A join comes after its dominator's code, or after
// the loops that only the dominator is in. So its label is in a block around every jump to it.
func place(nodes []*Node) {
	loops := findLoops(nodes)
	for _, l := range loops {
		l.takePost()
	}
	for _, n := range nodes[1:] {
		var left *loop
		for l := n.dominator.loop; !l.contains(n); l = l.outer {
			left = l
		}
		n.apart = len(n.preds)-len(n.latches()) > 1
		switch {
		case n.apart && left != nil:
			left.after = append(left.after, n)
		case n.apart:
			n.dominator.after = append(n.dominator.after, n)
		case left != nil:
			left.exits = append(left.exits, n)
		}
	}
	for _, n := range nodes {
		for _, succ := range n.Succs {
			for l := n.loop; !l.contains(succ); l = l.outer {
				l.joinsOthers = l.joinsOthers || succ.apart && succ.rank > n.rank && l.outer.contains(succ)
			}
		}
	}
	for _, l := range loops {
		if exit := l.mainExit(); exit != nil {
			exit.apart = true
			l.after = []*Node{exit}
		}
	}
}

// mainExit chooses the exit to write after the loop. There is none if two ways out meet
// again, since one of them would need a goto: they then stay inside, and end in a break.
func (l *loop) mainExit() *Node {
	if l.after != nil || l.exits == nil || l.joinsOthers {
		return nil
	}
	joining := slices.DeleteFunc(slices.Clone(l.exits), func(exit *Node) bool { return !exit.joinsWithin(l.outer) })
	switch {
	case len(joining) > 1:
		return nil
	case len(joining) == 1:
		return joining[0]
	}
	for _, exit := range l.exits {
		if exit.dominator == l.header && l.header.silent() {
			return exit
		}
	}
	return slices.MaxFunc(l.exits, func(a, b *Node) int { return a.size() - b.size() })
}

// size counts the nodes and statements of a subtree.
func (n *Node) size() (total int) {
	for _, below := range n.subtree {
		total += 1 + len(below.Body)
	}
	return total
}

// joinsWithin reports whether control goes on from n's subtree to a later node of a loop.
func (n *Node) joinsWithin(l *loop) bool {
	for _, from := range n.subtree {
		for _, to := range from.Succs {
			if !n.dominates(to) && to.rank > from.rank && l.contains(to) {
				return true
			}
		}
	}
	return false
}
