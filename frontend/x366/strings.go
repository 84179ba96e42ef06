package x366

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/vm2go/vm2go/frontend/diag"
	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/x366"
)

// warnOfMissingNULs follows labels into registers, up to the syscalls that print them.
func (a *assembler) warnOfMissingNULs(image []byte) {
	holds := map[uint8]asm.Token{}
	for _, it := range a.items {
		if it.labels != nil {
			clear(holds)
		}
		var in x366.Instruction
		if it.form == nil || in.Decode(image[it.addr:]) != nil {
			continue
		}
		switch first := in.Operands[0]; {
		case in.Op == x366.SYSCALL && (first.Value == x366.SysPrintString || first.Value == x366.SysDrawText):
			label := holds[map[uint16]uint8{x366.SysPrintString: x366.AX, x366.SysDrawText: x366.CX}[first.Value]]
			if a.lacksNUL(image, label.Text) {
				a.source.Remark(diag.Warning, label,
					fmt.Sprintf("the string %s has no NUL at its end, so printing runs on into what follows; add , 0 to its DB", label))
			}
			clear(holds)
		case in.Op == x366.MOV && first.Kind == x366.Register && in.Operands[1].Kind == x366.Word:
			holds[first.Reg] = it.operands[1].label
		case in.Op != x366.MOV && in.Op != x366.PUSH || first.Kind.InMemory():
			clear(holds)
		default:
			delete(holds, first.Reg)
		}
	}
}

// lacksNUL reports whether a label starts a string with no NUL before the next label.
func (a *assembler) lacksNUL(image []byte, label string) bool {
	addr, defined := a.labels.Lookup(label)
	i := slices.IndexFunc(a.items, func(it *item) bool { return it.addr == int(addr) && it.size > 0 })
	if !defined || i < 0 || a.items[i].data == nil || a.items[i].data[0].text == "" {
		return false
	}
	end := len(image)
	if next := slices.IndexFunc(a.items[i+1:], func(it *item) bool { return it.labels != nil }); next >= 0 {
		end = a.items[i+1+next].addr
	}
	return bytes.IndexByte(image[addr:end], 0) < 0
}
