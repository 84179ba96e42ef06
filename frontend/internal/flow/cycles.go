package flow

import "slices"

// components returns the strongly connected components among nodes, by Tarjan's
// method: each comes before those that lead to it. Edges to other nodes do not count.
func components[Node *block | *unit](nodes []Node, edges func(Node) []Node) (found [][]Node) {
	const unvisited, finished = 0, -1
	places := make(map[Node]int, len(nodes)) // on the stack, counted from 1
	for _, n := range nodes {
		places[n] = unvisited
	}
	var stack []Node
	var visit func(Node) (lowest int)
	visit = func(n Node) int {
		stack = append(stack, n)
		place := len(stack)
		places[n] = place
		lowest := place
		for _, next := range edges(n) {
			switch at, among := places[next]; {
			case !among || at == finished:
			case at == unvisited:
				lowest = min(lowest, visit(next))
			default:
				lowest = min(lowest, at)
			}
		}
		if lowest == place {
			found = append(found, slices.Clone(stack[place-1:]))
			for _, member := range stack[place-1:] {
				places[member] = finished
			}
			stack = stack[:place-1]
		}
		return lowest
	}
	for _, n := range nodes {
		if places[n] == unvisited {
			visit(n)
		}
	}
	return found
}

// isCycle reports whether a component has an edge within it.
func isCycle[Node *block | *unit](component []Node, edges func(Node) []Node) bool {
	return len(component) > 1 || slices.Contains(edges(component[0]), component[0])
}
