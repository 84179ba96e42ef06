package x366

import (
	"math/rand/v2"
	"testing"
)

// The index must answer as the plain list does, also where HP skips ahead or is moved back.
func TestHeapAgreesWithTheList(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		var index heap
		var list tangle
		hp := uint16(100 + seed%2)
		given := []uint16{7}
		for step := range 400 {
			switch roll := random.IntN(200); {
			case roll < 100:
				size := 2 + 2*random.IntN([]int{6, 6, 40, 150}[seed%4])
				got, reused := index.reuse(size)
				if want, wanted := list.reuse(size); got != want || reused != wanted {
					t.Fatalf("seed %d, step %d: reused %d, %t; want %d, %t", seed, step, got, reused, want, wanted)
				}
				if !reused {
					index.add(hp, uint16(size))
					list.add(hp, uint16(size))
					got = hp
					hp += uint16(size)
				}
				given = append(given, got)
			case roll < 196:
				addr := given[random.IntN(len(given))]
				if got, want := index.release(addr), list.release(addr); got != want {
					t.Fatalf("seed %d, step %d: released %d: %t, want %t", seed, step, addr, got, want)
				}
			case roll < 199 || seed%3 != 0:
				hp += uint16(2*random.IntN(4) + step/390)
			default:
				hp -= uint16(random.IntN(12))
			}
		}
	}
}
