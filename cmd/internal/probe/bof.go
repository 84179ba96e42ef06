package probe

import (
	"fmt"
	"strings"

	"github.com/vm2go/vm2go/runtime/bof"
)

type bofWriter struct{ *writer }

func bofKit(base *writer) kit {
	w := bofWriter{base}
	k := kit{frame: frame{end: lines("hlt / ret"), Extension: ".asm", Terminator: "\n\n"}}
	for _, form := range bof.Forms {
		k.probes = append(k.probes, func() { w.probing(func(r []string) { w.instruction(form, r) }) })
	}
	k.fault = func() {
		w.probing(func(r []string) {
			w.do("mov %s, 0", r[1])
			w.try("div %s, %s", r[0], r[1])
		})
	}
	return k
}

// probing gives every register and the flags a value, since all are printed. Write gets the registers, shuffled.
func (w bofWriter) probing(write func(r []string)) {
	var r []string
	a, b := w.pair(64)
	for i, number := range w.Perm(bof.NumGeneral) {
		r = append(r, bof.RegisterNames[1+number])
		w.set("mov %s, 0x%X", r[i], uint64([bof.NumGeneral]int64{a, b, int64(i)}[i]))
	}
	w.set("cmp %s, 1", r[2])
	write(r)
	w.add(Part{Print: lines("syscall 5")})
	if strings.HasPrefix(w.probe.Name, "J") && w.probe.Name != "JMP" {
		w.shows(map[bool]string{true: equality, false: order}[w.probe.Name == "JE" || w.probe.Name == "JNE"])
	}
}

func (w bofWriter) instruction(form bof.Form, r []string) {
	label := w.label("l")
	switch form.Op {
	case bof.HLT, bof.NOP:
		w.try("nop")
	case bof.JMP:
		w.do("cmp %s, %s", r[0], r[1])
		if w.IntN(4) == 0 {
			w.do("mov %s, $%s", r[3], label)
			w.try("%s %s / mov %s, 9 / %s:", form.Mnemonic, r[3], r[2], label)
		} else {
			w.try("%s $%s / mov %s, 9 / %[2]s:", form.Mnemonic, label, r[2])
		}
	case bof.CALL, bof.RET:
		w.try("call $%s / jmp $%[1]s_end / %[1]s: / mov %s, sp / ret / %[1]s_end:", label, r[2])
	case bof.PUSH, bof.POP:
		w.try("push %s / mov %s, sp / pop %s", r[0], r[2], r[3])
	case bof.PUSHF:
		w.do("cmp %s, %s", r[0], r[1])
		w.try("pushf / pop %s", r[2])
	case bof.POPF:
		w.do("mov %s, %d / push %[1]s", r[2], w.IntN(bof.CompareFlags+1))
		w.try("popf")
	case bof.PUSHA, bof.POPA:
		w.try("pusha / pop %s / push %s / popa", r[2], r[0])
	case bof.SYSCALL:
		w.syscall(label)
	default:
		w.operation(form, r, label)
	}
}

func (w bofWriter) syscall(label string) {
	switch w.IntN(3) {
	case 0:
		w.try("syscall 2")
	case 1:
		w.try("syscall 6")
	default:
		w.add(Part{Data: lines(`%s: db "text%d", 0`, label, w.IntN(100)), Code: lines("mov r1, 0 / mov r2, %d / mov r3, $%s", 1+w.IntN(5), label)})
		w.try("syscall 4")
	}
}

func (w bofWriter) operation(form bof.Form, r []string, cell string) {
	if form.Op == bof.DIV || form.Op == bof.MOD {
		w.do("mov %s, 0x%X", r[1], uint64(w.number(64))|1<<w.IntN(8))
	}
	var operands []string
	for i, kind := range form.Kinds {
		switch kind {
		case bof.Byte:
			operands = append(operands, fmt.Sprint(w.IntN(64)))
		case bof.Quad:
			operands = append(operands, fmt.Sprintf("0x%X", uint64(w.number(64))))
		case bof.Memory:
			w.add(Part{Data: lines("%s: dqw 0x%X, 0x%X", cell, w.Uint64(), w.Uint64()), Code: lines("mov %s, $%s", r[2], cell)})
			operands = append(operands, fmt.Sprintf("[%s + %d]", r[2], w.IntN(9)))
		default:
			operands = append(operands, r[i])
		}
	}
	if w.try("%s %s", form.Mnemonic, strings.Join(operands, ", ")); form.Kinds[0] == bof.Memory {
		w.do("mov %s, [%s] / mov %s, [%[2]s + 8]", r[3], r[2], r[4])
	}
}
