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
func widenAddresses(f *ir.Func) {
	wide := map[*ir.Value]wideAddress{}
	walkRanges(f, func(r *ranges, v *ir.Value) {
		if isAccess(v) && v.Args[0].Type != ir.U64 && baseOf(v.Args[0]) != nil {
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
	for _, form := range [...]affine{affineOf(addr), {t, offset, []term{{base, 1}}}} {
		if len(form.terms) != 1 || !isPowerOfTwo(form.terms[0].times) || form.terms[0].times > 8 {
			continue
		}
		a := wideAddress{ir.Zext, form.terms[0].v, form.terms[0].times, t.Signed(form.constant)}
		if least, greatest := r.of(a.index).bounds(); int64(least*a.scale)+a.offset >= 0 && int64(greatest*a.scale)+a.offset <= int64(t.Mask()) {
			return a
		}
	}
	// The address is valid, so if all memory is well below the sign bit, the base is right as a signed number.
	if int64(r.f.Machine.Lasting.End)-min(t.Signed(offset), 0) <= int64(signBit(t)) {
		return wideAddress{ir.Sext, base, 1, t.Signed(offset)}
	}
	return wideAddress{ir.Zext, addr, 1, 0}
}
