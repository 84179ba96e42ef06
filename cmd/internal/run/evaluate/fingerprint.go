package evaluate

import "github.com/vm2go/vm2go/ir"

// Fingerprint sums up all that a pass can change in a function, so that one which
// it has left alone need not be checked again.
func Fingerprint(f *ir.Func) uint64 {
	sum := mix(uint64(len(f.Params)), uint64(len(f.Results)))
	for _, b := range f.Blocks {
		for _, succ := range b.Succs {
			sum = mix(sum, uint64(succ.ID)<<32|uint64(succ.PredIndex(b)))
		}
		for v := range b.All {
			sum = mix(sum, uint64(v.ID)<<16|uint64(v.Op)<<8|uint64(v.Class))
			sum = mix(mix(sum, v.Imm+v.Reach.Start), v.Reach.End)
			if v.Zone != nil && len(v.Zone.Regions) > 0 {
				sum = mix(mix(sum, v.Zone.Regions[0].Start), v.Zone.Regions[0].End)
			}
			if v.Host != nil {
				sum = mix(mix(sum, v.Host.Writes.Start), v.Host.Writes.End)
			}
			for _, arg := range v.Args {
				sum = mix(sum, uint64(arg.ID))
			}
		}
	}
	return sum
}

func mix(sum, n uint64) uint64 { return (sum ^ sum>>29 ^ n) * 0x9E3779B97F4A7C15 }
