package opt

import "github.com/vm2go/vm2go/ir"

// joinPrints makes one string of the constant characters and strings that are printed one after the other.
//
// For this to be right, nothing that can be seen, or that can end the run, may lie between them.
func joinPrints(f *ir.Func) {
	// A string this long takes no more, which keeps the copying linear.
	const longest = 256
	for _, block := range f.Blocks {
		var first *ir.Value
		for _, v := range block.Values {
			switch text, constant := constantText(v); {
			case constant && first != nil && len(first.Text) < longest:
				before, _ := constantText(first)
				first.Host, first.Text, first.Args = printText, before+text, nil
				v.Remove()
			case constant:
				first = v
			case v.Type == ir.Void || v.Checked:
				first = nil
			}
		}
	}
	f.Tidy()
}

// constantText returns what a host call prints, if that is always the same.
func constantText(v *ir.Value) (text string, constant bool) {
	switch {
	case v.Op != ir.Host || v.Checked:
		return "", false
	case v.Host.Name == "PrintByte" && isConstant(v.Args[0]):
		return string([]byte{byte(v.Args[0].Imm)}), true
	}
	return v.Text, v.Host.Name == printText.Name
}
