package evaluate

import "github.com/vm2go/vm2go/ir"

// Fingerprint sums up all that a pass can change in a program, so that one which
// has changed nothing need not be evaluated again.
func Fingerprint(p *ir.Program) uint64 {
	const prime = 0x100000001B3
	sum := uint64(len(p.Funcs))
	add := func(numbers ...uint64) {
		for _, n := range numbers {
			sum = (sum ^ sum>>29 ^ n) * prime
		}
	}
	for _, f := range p.Funcs {
		add(uint64(len(f.Params)), uint64(len(f.Results)))
		for _, b := range f.Blocks {
			for _, succ := range b.Succs {
				add(uint64(succ.ID), uint64(succ.PredIndex(b)))
			}
			for v := range b.All {
				add(uint64(v.ID), uint64(v.Op), uint64(v.Class), v.Imm, v.Reach.Start, v.Reach.End)
				for _, arg := range v.Args {
					add(uint64(arg.ID))
				}
			}
		}
	}
	return sum
}
