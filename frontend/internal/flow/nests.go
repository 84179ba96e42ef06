package flow

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

const (
	// mostInNests bounds the instructions in all nests, since each has a cold copy too.
	mostInNests = 6000
	// mostPeeled is how many loops that are too large are looked into, one inside the other.
	mostPeeled = 8
)

func successors(b *block) []*block { return b.succs }

func instructions(body []*block) (n int) {
	for _, b := range body {
		n += len(b.pcs)
	}
	return n
}

func hasLoop(body []*block) bool {
	return slices.ContainsFunc(body, func(b *block) bool { return b.loops })
}

// addNests makes a routine of each whole nest of loops in the body of an oversized
// function. It has one entry, and so gets a frame as a callable does. What is
// left of the function runs seldom, and may be cut anywhere.
func (p *plan) addNests(body []*block, depth int) (nests []*unit) {
	for _, cycle := range slices.Backward(components(body, successors)) {
		// The search came to the first block before the others, so that is a way in.
		head, size := cycle[0], instructions(cycle)
		switch {
		case !isCycle(cycle, successors) || p.roots[head]:
		case p.guest.Machine.Stack == nil && size <= pieceSize:
			// With no frame to gain, a piece holds it as well.
		case size <= min(largestLoop, p.spareForNests):
			slices.SortFunc(cycle, byAddress)
			nest := p.newUnit(ir.Routine, "loop_", head, cycle)
			nest.entries = []*block{head}
			nests = append(nests, nest)
			p.roots[head] = true
			p.spareForNests -= size
		case depth < mostPeeled && size > largestLoop:
			slices.SortFunc(cycle[1:], byAddress)
			nests = append(nests, p.addNests(cycle[1:], depth+1)...)
		}
	}
	return nests
}
