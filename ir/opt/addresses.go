package opt

import "github.com/vm2go/vm2go/ir"

// A wideAddress is extend(index)·scale + offset, in 64 bits.
type wideAddress struct {
	extend ir.Op
	index  *ir.Value
	scale  uint64
	offset int64
}

// widenAddresses computes a narrow address such as 2·i + 300 in 64 bits where it
// cannot wrap, so that the processor's addressing does all of the work.
//
// For this to be right, the narrow sum must not wrap at the access. Whether or not
// the ranges are right about that, the wide one stays within the machine's backed memory.
func widenAddresses(f *ir.Func) {
	wide := map[*ir.Value]wideAddress{}
	walkRanges(f, func(r *ranges, v *ir.Value) {
		if isAccess(v) && v.Args[0].Type != ir.U64 && baseOf(v.Args[0]) != nil && v.Class != ir.Frame {
			wide[v] = widenAddress(r, v.Args[0])
		}
	})
	for _, block := range f.Blocks {
		rewrite(block, func(b *ir.Builder, v *ir.Value) {
			if a, found := wide[v]; found {
				v.Args[0], v.Imm = b.Immediate(ir.Mul, b.Convert(a.extend, ir.U64, a.index), a.scale), uint64(a.offset)
			}
		})
	}
}

func widenAddress(r *ranges, addr *ir.Value) wideAddress {
	t := addr.Type
	base, offset := plus(addr)
	scaled := term{base, 1}
	if base.Op == ir.Shl {
		scaled = term{base.Args[0], 1 << base.Args[1].Imm}
	}
	// Neighbours in a row, such as a[i-1] and a[i+1], then share their index.
	row, step := plus(scaled.v)
	neighbour := affine{t, (offset + step*scaled.times) & t.Mask(), []term{{row, scaled.times}}}
	for _, form := range [...]affine{affineOf(addr), neighbour, {t, offset, []term{scaled}}, {t, offset, []term{{base, 1}}}} {
		if len(form.terms) != 1 || !isPowerOfTwo(form.terms[0].times) || form.terms[0].times > 8 {
			continue
		}
		a := wideAddress{ir.Zext, form.terms[0].v, form.terms[0].times, t.Signed(form.constant)}
		least, greatest := r.of(a.index).bounds()
		if int64(least*a.scale)+a.offset >= 0 && int64(greatest*a.scale)+a.offset <= int64(t.Mask()) && a.isBacked(r.f.Machine) {
			return a
		}
	}
	// The address is valid, so if all memory is well below the sign bit, the base is right as a signed number.
	signed := wideAddress{ir.Sext, base, 1, t.Signed(offset)}
	if int64(r.f.Machine.Lasting.End)-min(signed.offset, 0) <= int64(signBit(t)) && signed.isBacked(r.f.Machine) {
		return signed
	}
	return wideAddress{ir.Zext, addr, 1, 0}
}

// isBacked reports whether an access there is harmless for every index.
func (a wideAddress) isBacked(machine *ir.Machine) bool {
	const widestAccess = 8
	count := int64(a.index.Type.Mask()) + 1
	var first int64
	if a.extend == ir.Sext {
		first = -count / 2
	}
	low := first*int64(a.scale) + a.offset
	return machine.Backed.Covers(ir.Extent{Low: low, High: low + count*int64(a.scale) + widestAccess})
}
