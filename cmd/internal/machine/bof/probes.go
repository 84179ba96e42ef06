package bof

import (
	"fmt"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/machine/probe"
	"github.com/vm2go/vm2go/runtime/bof"
)

type prober struct{ *probe.Writer }

func newKit(base *probe.Writer) probe.Kit {
	w := prober{base}
	k := probe.Kit{Frame: probe.Frame{End: probe.Lines("hlt / ret"), Extension: ".asm", Terminator: "\n\n"}}
	for _, form := range bof.Forms {
		k.Probes = append(k.Probes, func() { w.probing(func(r []string) { w.instruction(form, r) }) })
	}
	k.Fault = func() {
		w.probing(func(r []string) {
			w.Do("mov %s, 0", r[1])
			w.Try("div %s, %s", r[0], r[1])
		})
	}
	return k
}

// probing gives every register and the flags a value, since all are printed. Write gets the registers, shuffled.
func (w prober) probing(write func(r []string)) {
	var r []string
	a, b := w.Pair(64)
	for i, number := range w.Perm(bof.NumGeneral) {
		r = append(r, bof.RegisterNames[1+number])
		w.Set("mov %s, 0x%X", r[i], uint64([bof.NumGeneral]int64{a, b, int64(i)}[i]))
	}
	w.Set("cmp %s, 1", r[2])
	write(r)
	w.Add(probe.Part{Print: probe.Lines("syscall 5")})
	if strings.HasPrefix(w.Probe.Name, "J") && w.Probe.Name != "JMP" {
		w.Shows(map[bool]string{true: probe.Equality, false: probe.Order}[w.Probe.Name == "JE" || w.Probe.Name == "JNE"])
	}
}

func (w prober) instruction(form bof.Form, r []string) {
	label := w.Label("l")
	switch form.Op {
	case bof.HLT, bof.NOP:
		w.Try("nop")
	case bof.JMP:
		w.Do("cmp %s, %s", r[0], r[1])
		if w.IntN(4) == 0 {
			w.Do("mov %s, $%s", r[3], label)
			w.Try("%s %s / mov %s, 9 / %s:", form.Mnemonic, r[3], r[2], label)
		} else {
			w.Try("%s $%s / mov %s, 9 / %[2]s:", form.Mnemonic, label, r[2])
		}
	case bof.CALL, bof.RET:
		w.Try("call $%s / jmp $%[1]s_end / %[1]s: / mov %s, sp / ret / %[1]s_end:", label, r[2])
	case bof.PUSH, bof.POP:
		w.Try("push %s / mov %s, sp / pop %s", r[0], r[2], r[3])
	case bof.PUSHF:
		w.Do("cmp %s, %s", r[0], r[1])
		w.Try("pushf / pop %s", r[2])
	case bof.POPF:
		w.Do("mov %s, %d / push %[1]s", r[2], w.IntN(bof.CompareFlags+1))
		w.Try("popf")
	case bof.PUSHA, bof.POPA:
		w.Try("pusha / pop %s / push %s / popa", r[2], r[0])
	case bof.SYSCALL:
		w.syscall(label)
	default:
		w.operation(form, r, label)
	}
}

func (w prober) syscall(label string) {
	switch w.IntN(3) {
	case 0:
		w.Try("syscall 2")
	case 1:
		w.Try("syscall 6")
	default:
		w.Add(probe.Part{Data: probe.Lines(`%s: db "text%d", 0`, label, w.IntN(100)), Code: probe.Lines("mov r1, 0 / mov r2, %d / mov r3, $%s", 1+w.IntN(5), label)})
		w.Try("syscall 4")
	}
}

func (w prober) operation(form bof.Form, r []string, cell string) {
	if form.Op == bof.DIV || form.Op == bof.MOD {
		w.Do("mov %s, 0x%X", r[1], uint64(w.Number(64))|1<<w.IntN(8))
	}
	var operands []string
	for i, kind := range form.Kinds {
		switch kind {
		case bof.Byte:
			operands = append(operands, fmt.Sprint(w.IntN(64)))
		case bof.Quad:
			operands = append(operands, fmt.Sprintf("0x%X", uint64(w.Number(64))))
		case bof.Memory:
			w.Add(probe.Part{Data: probe.Lines("%s: dqw 0x%X, 0x%X", cell, w.Uint64(), w.Uint64()), Code: probe.Lines("mov %s, $%s", r[2], cell)})
			operands = append(operands, fmt.Sprintf("[%s + %d]", r[2], w.IntN(9)))
		default:
			operands = append(operands, r[i])
		}
	}
	if w.Try("%s %s", form.Mnemonic, strings.Join(operands, ", ")); form.Kinds[0] == bof.Memory {
		w.Do("mov %s, [%s] / mov %s, [%[2]s + 8]", r[3], r[2], r[4])
	}
}
