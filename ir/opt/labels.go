package opt

import (
	"slices"
	"sort"

	"github.com/vm2go/vm2go/ir"
)

// markAddresses keeps each label's address apart from the numbers around it, until objects have
// been found. Folding would turn counts + (letter - 'a') into a number that points somewhere else.
//
// It changes no value. Which constants are addresses is a guess, and only guesses rest on it.
func markAddresses(f *ir.Func) {
	data := f.Machine.Data
	marked := map[*ir.Value]*ir.Value{}
	var addresses []*ir.Value
	for v := range f.Values {
		// The size of a frame must stay a number, and so must what only counts or compares.
		movesSP := slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return arg.Reg == f.Machine.StackPointer })
		if v.Op.Binary() && (v.Op != ir.Add && v.Op != ir.Sub || movesSP) {
			continue
		}
		for i, arg := range v.Args {
			if !isConstant(arg) || !isAddressType(f.Machine, arg.Type) || !namesData(data, arg.Imm) {
				continue
			}
			if marked[arg] == nil {
				marked[arg] = f.NewValue(ir.Value{Op: ir.Address, Type: arg.Type, Imm: arg.Imm, PC: f.Address})
				marked[arg].Block = f.Blocks[0]
				addresses = append(addresses, marked[arg])
			}
			v.Args[i] = marked[arg]
		}
	}
	f.Blocks[0].Values = append(addresses, f.Blocks[0].Values...)
}

func isAddressType(m *ir.Machine, t ir.Type) bool {
	return m.StackPointer != nil && t == m.StackPointer.Type
}

// namesData reports whether a number is a label of data, or lies in the data and is not written as a number.
func namesData(data *ir.Data, n uint64) bool {
	i := sort.Search(len(data.Spans), func(i int) bool { return data.Spans[i].End >= n })
	if i == len(data.Spans) || data.Spans[i].Start > n {
		return false
	}
	return labelsAt(data, n) > 0 || data.Numbers != nil && !data.Numbers[n]
}

// labelsAt counts the labels of an address.
func labelsAt(data *ir.Data, addr uint64) int {
	from := func(addr uint64) int {
		return sort.Search(len(data.Labels), func(i int) bool { return data.Labels[i].Addr >= addr })
	}
	return from(addr+1) - from(addr)
}

// unmarkAddresses makes constants of them again.
func unmarkAddresses(f *ir.Func) {
	for v := range f.Values {
		if v.Op == ir.Address {
			v.ReplaceWith(f.Const(v.Type, v.Imm))
		}
	}
	f.Tidy()
	simplify(f)
}
