package structure

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// A Node is straight-line code, and the choice of what follows it.
type Node struct {
	// Name is what a label before it would be called.
	Name string
	// Order decides which of two nodes is written first, where either could be.
	Order uint64
	// Body ends in a return if there are no successors.
	Body  []Stmt
	Succs []*Node

	// Choice is the origin of the choice. If Cond is set, it leads to the first successor, or else the second.
	Choice Origin
	Cond   *Cond
	// If Subject is set, its value chooses among Cases, one for each successor but the last.
	Subject string
	Cases   [][]string

	preds []*Node
	facts
}

func (n *Node) silent() bool { return len(n.Body) == 0 }

// reachable returns the nodes that entry leads to, in postorder, and sets their predecessors.
func reachable(entry *Node) (nodes []*Node) {
	seen := map[*Node]bool{}
	var visit func(*Node)
	visit = func(n *Node) {
		seen[n] = true
		n.preds = nil
		for _, succ := range n.Succs {
			if !seen[succ] {
				visit(succ)
			}
			succ.preds = append(succ.preds, n)
		}
		nodes = append(nodes, n)
	}
	visit(entry)
	return nodes
}

// simplify leaves the fewest nodes that say the same.
func simplify(entry *Node) {
	for _, n := range reachable(entry) {
		for i, succ := range n.Succs {
			n.Succs[i] = pastEmpty(succ)
		}
		n.groupCases()
	}
	// Only the number of a node's predecessors stays right while this goes on.
	for _, n := range reachable(entry) {
		for n.absorbSuccessor() || n.joinCondition() {
		}
	}
}

// pastEmpty returns the first node from n on that does anything, or that is in an empty loop.
func pastEmpty(n *Node) *Node {
	passed := map[*Node]bool{}
	for n.silent() && len(n.Succs) == 1 && n.Subject == "" && !passed[n] {
		passed[n] = true
		n = n.Succs[0]
	}
	for empty := range passed {
		empty.Succs[0] = n
	}
	return n
}

// groupCases makes one case of those that lead to the same node.
func (n *Node) groupCases() {
	if n.Subject == "" {
		return
	}
	otherwise := n.Succs[len(n.Cases)]
	index := map[*Node]int{}
	var succs []*Node
	var cases [][]string
	for i, values := range n.Cases {
		if at, seen := index[n.Succs[i]]; seen {
			cases[at] = append(cases[at], values...)
		} else if n.Succs[i] != otherwise {
			index[n.Succs[i]] = len(cases)
			succs = append(succs, n.Succs[i])
			cases = append(cases, values)
		}
	}
	n.Succs = slices.Concat(succs, []*Node{otherwise})
	n.Cases = cases
}

func (n *Node) absorbSuccessor() bool {
	if len(n.Succs) != 1 || n.Subject != "" || len(n.Succs[0].preds) != 1 {
		return false
	}
	whole := *n.Succs[0]
	whole.Name = n.Name
	whole.Order = n.Order
	whole.Body = slices.Concat(n.Body, whole.Body)
	whole.preds = n.preds
	*n = whole
	return true
}

// joinCondition makes one condition of n's and a successor's, if the two share a way out.
func (n *Node) joinCondition() bool {
	if n.Cond == nil {
		return false
	}
	for i, second := range n.Succs {
		if second.Cond == nil || !second.silent() || len(second.preds) != 1 || !n.Choice.canShareLine(second.Choice) {
			continue
		}
		shared := n.Succs[1-i]
		j := slices.IndexFunc(second.Succs, shared.sameAs)
		if j < 0 {
			continue
		}
		if twin := second.Succs[j]; twin != shared {
			shared = twin.Succs[0]
		}
		shared.preds = shared.preds[1:]
		n.Cond = n.leadsTo(i).And(second.leadsTo(1 - j))
		n.Succs = []*Node{second.Succs[1-j], n.Succs[1-i]}
		n.Choice = n.Choice.join(second.Choice)
		return true
	}
	return false
}

// leadsTo returns the condition on which a successor follows.
func (n *Node) leadsTo(succ int) *Cond {
	if succ == 0 {
		return n.Cond
	}
	return n.Cond.Not()
}

// sameAs reports whether two nodes are one, or make the same assignments on two edges to one.
func (n *Node) sameAs(other *Node) bool {
	onEdge := func(n *Node) bool { return len(n.preds) == 1 && len(n.Succs) == 1 && n.Subject == "" }
	return n == other || onEdge(n) && onEdge(other) && n.Succs[0] == other.Succs[0] &&
		slices.EqualFunc(n.Body, other.Body, func(a, b Stmt) bool {
			x, _ := a.(*Simple)
			y, _ := b.(*Simple)
			return x != nil && y != nil && x.Code == y.Code && x.canShareLine(y.Origin)
		})
}

// sort returns the nodes in reverse postorder, and gives each its place in the dominator tree.
func sort(entry *Node) []*Node {
	all := reachable(entry)
	skeleton := new(ir.Func)
	blocks := map[*Node]*ir.Block{}
	for _, n := range slices.Backward(all) {
		blocks[n] = skeleton.NewBlock()
		(&ir.Builder{Block: blocks[n], PC: n.Order}).Emit(ir.Value{Op: ir.Jump})
	}
	for _, n := range all {
		for _, succ := range n.Succs {
			blocks[n].Link(blocks[succ])
		}
	}
	skeleton.Tidy()
	dominators := skeleton.Dominators()

	nodes := make([]*Node, len(all))
	for _, n := range all {
		n.facts = facts{rank: blocks[n].ID, label: &Label{Wish: n.Name}}
		nodes[n.rank] = n
	}
	var preorder []*Node
	var number func(n *Node)
	number = func(n *Node) {
		n.first = len(preorder)
		preorder = append(preorder, n)
		for _, child := range dominators.Children(blocks[n]) {
			nodes[child.ID].dominator = n
			number(nodes[child.ID])
		}
		n.subtree = preorder[n.first:]
	}
	preorder = make([]*Node, 0, len(nodes))
	number(entry)
	return nodes
}
