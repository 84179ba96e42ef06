package flow

import "math"

// pieceSize is the size, in instructions, that split aims for. Go's compile
// time and memory grow faster than a function does.
const pieceSize = 300

// split divides blocks, which are in address order, into pieces. It cuts where
// control crosses least often: outside loops if it can, and else in the largest.
func split(all []*block) (pieces [][]*block) {
	index := make(map[*block]int, len(all))
	before := make([]int, len(all)+1) // the instructions before each block
	for i, b := range all {
		index[b], before[i+1] = i, before[i]+len(b.pcs)
	}

	// An edge adds to the cost of each cut that it crosses; change holds the differences.
	const loopCost = 1 << 20
	change := make([]int, len(all)+1)
	for from, b := range all {
		for _, succ := range b.succs {
			to, inside := index[succ]
			if inside && to <= from {
				cost := loopCost / (before[from+1] - before[to])
				change[to+1], change[from+1] = change[to+1]+cost, change[from+1]-cost
			} else if inside {
				change[from+1], change[to+1] = change[from+1]+1, change[to+1]-1
			}
		}
	}
	costs := make([]int, len(all))
	for i := 1; i < len(all); i++ {
		costs[i] = costs[i-1] + change[i]
	}

	for start := 0; start < len(all); {
		cut := len(all)
		if before[cut]-before[start] > 2*pieceSize {
			best := math.MaxInt
			for i := start + 1; before[i]-before[start] <= 2*pieceSize; i++ {
				if before[i]-before[start] >= pieceSize/3 && costs[i] < best {
					cut, best = i, costs[i]
				}
			}
		}
		pieces, start = append(pieces, all[start:cut]), cut
	}
	return pieces
}
