package x366

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/machine/probe"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/x366"
)

type prober struct{ *probe.Writer }

func newKit(base *probe.Writer) probe.Kit {
	w := prober{base}

	k := probe.Kit{Frame: probe.Frame{
		Head: probe.Lines(".MEMORY 16K"), End: probe.Lines("SYSCALL EXIT / HLT"), Extension: ".asm", Terminator: "\n",
		Separator: probe.Lines("MOV AX, 32 / SYSCALL PRINT_CHAR"), Closing: probe.Lines("MOV AX, 10 / SYSCALL PRINT_CHAR"),
	}}
	for _, form := range x366.Forms {
		k.Probes = append(k.Probes, func() { w.instruction(form) })
	}
	k.Probes = append(k.Probes, w.heap, w.moveBreak, w.text, w.input, w.clear, w.pixels, w.rectangle, w.circle)
	k.Fault = func() {
		w.Do("MOV BX, 0")
		w.Try("DIV BX")
		w.print("AX")
	}
	return k
}

// print shows a register or memory. AX must be the first, since printing changes it.
func (w prober) print(operands ...string) {
	for _, operand := range operands {
		if operand == "AX" {
			w.Show("SYSCALL PRINT_INT")
		} else {
			w.Show("MOV AX, %s / SYSCALL PRINT_INT", operand)
		}
	}
}

func sharedBy(cond x366.Cond) string {
	if cond == x366.Equal || cond == x366.NotEqual {
		return probe.Equality
	}
	return probe.Order
}

func (w prober) instruction(form x366.Form) {
	r := w.Perm(x366.SP)
	first, second := x366.RegisterNames[r[0]], x366.RegisterNames[r[1]]
	a, b := w.Pair(16)
	target := w.Label("l")
	switch form.Op {
	case x366.HLT:
		w.Halts = true
	case x366.SYSCALL:
		w.Set("MOV AX, %d", 33+w.IntN(94))
		w.Add(probe.Part{Print: probe.Lines("SYSCALL PRINT_CHAR")})
		w.Probe.Name = "PRINT_CHAR"
	case x366.JMP, x366.SET:
		w.Set("MOV %s, %d", first, a)
		w.Do("CMP %s, %d", first, b)
		if form.Op == x366.SET {
			w.Try("%s %s", form.Mnemonic, second)
		} else {
			w.Do("MOV %s, 1", second)
			w.Try("%s %s / MOV %s, 0 / %[2]s:", form.Mnemonic, target, second)
		}
		if w.print(second); form.Cond != x366.Always {
			w.Shows(sharedBy(form.Cond))
		}
	case x366.LOOP:
		w.Do("MOV CX, %d / MOV BX, 0 / %s: / ADD BX, CX", 1+w.IntN(9), target)
		w.Try("LOOP %s", target)
		w.print("BX", "CX")
	case x366.PUSH, x366.POP:
		w.Set("MOV %s, %d", first, a)
		w.Do("PUSH %s / MOV BP, SP / POP %s", first, second)
		w.Probe.Name = "PUSH"
		w.print(second, "[BP+0]", "BP", "SP")
	case x366.CALL, x366.RET:
		w.Do("MOV BX, %d", a)
		w.Try("CALL %s / JMP %[1]s_end / %[1]s: / INC BX / MOV CX, SP / RET / %[1]s_end:", target)
		w.print("BX", "CX", "SP")
	default:
		w.operation(form, r, a, b)
	}
}

// operation probes a form by its operands. R holds the general registers, shuffled.
func (w prober) operation(form x366.Form, r []int, a, b int64) {
	if form.Op == x366.MUL || form.Op == x366.DIV {
		w.Set("MOV AX, %d", b)
		r = slices.DeleteFunc(r, func(code int) bool { return code == x366.DX })
		if a == 0 {
			a = 7
		}
	}
	name := func(i int) string { return x366.RegisterNames[r[i]] }
	var operands, shown []string
	for i, field := range form.Fields {
		value := [...]int64{a, b}[i]
		operand := name(i)
		switch cell := w.Label("d"); field.Kind {
		case x366.Register, x366.ByteRegister:
			w.Add(probe.Part{Code: probe.Lines("MOV %s, %d", operand, value), Optional: form.Op != x366.DIV})
			if shown = append(shown, operand); field.Kind == x366.ByteRegister {
				operand = x366.ByteRegisterNames[r[i]]
			}
		case x366.Word:
			operand = fmt.Sprint(value)
			if form.Fields[0].Kind == x366.Indirect {
				operand = fmt.Sprint(uint16(value) | 0x100) // A small number has an opcode of its own.
			}
		case x366.Byte:
			operand = fmt.Sprint(uint8(value))
		case x366.Count:
			operand = fmt.Sprint(1 + w.IntN(15))
		default:
			w.Add(probe.Part{Data: probe.Lines("%s: DW %d", cell, value)})
			operand = w.address(field.Kind, cell, name(2), name(3))
			if form.Op != x366.LEA {
				shown = append(shown, "["+cell+"]")
			}
		}
		operands = append(operands, operand)
	}
	w.Try("%s", strings.TrimSpace(form.Mnemonic+" "+strings.Join(operands, ", ")))
	if form.Op == x366.MUL || form.Op == x366.DIV || form.Op == x366.NOP {

		shown = append(shown, "AX")
	}
	if form.Op == x366.DIV {
		shown = append(shown, "DX")
	}
	slices.SortStableFunc(shown, func(x, y string) int { return int(engine.Bit(y == "AX")) - int(engine.Bit(x == "AX")) })
	w.print(slices.Compact(shown)...)
	if form.Op >= x366.ADD && form.Op <= x366.CMP {
		spare := slices.DeleteFunc(slices.Clone(r[2:]), func(code int) bool { return code == x366.AX })
		for i, cond := range [...]x366.Cond{x366.Equal, x366.Less} {
			register := x366.RegisterNames[spare[len(spare)-1-i]]
			w.Add(probe.Part{
				Code: probe.Lines("%s %s", [...]string{"SETE", "SETL"}[i], register), Print: probe.Lines("MOV AX, %s / SYSCALL PRINT_INT", register),
				Optional: true, Shows: sharedBy(cond),
			})
		}
	}
}

// address sets up an operand of some kind that is a cell of memory.
func (w prober) address(kind x366.Kind, cell, base, index string) string {
	offset := 2 * (w.IntN(21) - 10)
	switch kind {
	case x366.Indirect:
		w.Do("MOV %s, %s", base, cell)
		return "[" + base + "]"
	case x366.Relative:
		w.Do("MOV %s, %s / SUB %[1]s, %[3]d", base, cell, offset)
		return fmt.Sprintf("[%s%+d]", base, offset)
	case x366.Indexed:
		w.Do("MOV %s, %s / MOV %s, %d / SUB %[1]s, %[3]s", base, cell, index, offset+20)
		return "[" + base + "+" + index + "]"
	}
	return "[" + cell + "]"
}

// heap shows that a block is given and holds a value. Where it lies is the VM's own affair.
func (w prober) heap() {
	failed := w.Label("l")
	w.Do("MOV BX, 0 / MOV AX, %d", 2+2*w.IntN(20))
	w.Try("SYSCALL MALLOC / CMP AX, -1 / JE %s / MOV CX, %d / MOV SI, AX / MOV [SI+0], CX / MOV BX, [SI+0]", failed, 1+w.IntN(999))
	w.Set("SYSCALL FREE")
	w.Do("%s:", failed)
	w.print("BX")
}

func (w prober) moveBreak() {
	w.Do("MOV BX, HP / MOV AX, %d", 2*w.IntN(20))
	w.Try("SYSCALL SBRK / SUB AX, BX / MOV CX, HP / SUB CX, BX")
	w.print("AX", "CX")
}

func (w prober) text() {
	text := w.Label("d")
	w.Add(probe.Part{Data: probe.Lines(`%s: DB "%dx", 0`, text, w.IntN(2000)-1000), Code: probe.Lines("MOV AX, %s", text)})
	if w.IntN(2) == 0 {
		w.Probe.Name = "PRINT_STRING"
		w.Add(probe.Part{Print: probe.Lines("SYSCALL PRINT_STRING")})
		return
	}
	w.Try("SYSCALL ATOI / MOV CX, %s / SUB BX, CX", text)
	w.print("AX", "BX")
}

func (w prober) input() {
	switch buffer := w.Label("d"); w.IntN(3) {
	case 0:
		w.Add(probe.Part{Input: string(rune('a' + w.IntN(26)))})
		w.Try("SYSCALL READ_CHAR")
		w.print("AX")
	case 1:
		w.Add(probe.Part{Input: fmt.Sprintln(w.IntN(2000) - 1000)})
		w.Try("SYSCALL READ_INT")
		w.print("AX")
	default:
		w.Add(probe.Part{Input: fmt.Sprint("text", w.IntN(1000), "\n"), Data: probe.Lines("%s: DB 16 DUP(0)", buffer), Code: probe.Lines("MOV AX, %s / MOV BX, 12", buffer)})
		w.Try("SYSCALL READ_STRING")
		w.print("AX")
		w.Show("MOV AX, %s / SYSCALL PRINT_STRING", buffer)
	}
}

// draw probes a syscall that draws at a place, on a cleared screen, and shows the four pixels at and after that place.
func (w prober) draw(code func(x, y int)) {
	x, y := 4*(5+w.IntN(30)), 20+w.IntN(100)
	w.Set("MOV AX, 0 / SYSCALL SET_COLOR / SYSCALL CLEAR_SCREEN")
	w.Do("MOV AX, %d / SYSCALL SET_COLOR", 1+w.IntN(3))
	code(x, y)
	w.Do("MOV SI, %d / MOV BL, [SI+0]", x366.VideoStart+40*y+x/4)
	w.print("BX")
}

func (w prober) clear() { w.draw(func(int, int) { w.Try("SYSCALL CLEAR_SCREEN") }) }

func (w prober) pixels() {
	w.draw(func(x, y int) {
		if w.Do("MOV AX, %d / MOV BX, %d", x+w.IntN(4), y); w.IntN(2) == 0 {
			w.Try("SYSCALL DRAW_PIXEL")
			return
		}
		w.Do("MOV CX, %d / MOV DX, BX", x+w.IntN(4))
		w.Try("SYSCALL DRAW_LINE")
	})
}

func (w prober) rectangle() {
	w.draw(func(x, y int) {
		w.Do("MOV AX, %d / MOV BX, %d / MOV CX, %d / MOV DX, 5", x-w.IntN(3), y-w.IntN(4), 3+w.IntN(6))
		w.Set("MOV SI, %d", w.IntN(2))
		w.Try("SYSCALL DRAW_RECT")
	})
}

// circle only looks at the middle, since the manual does not say which pixels make the edge.
func (w prober) circle() {
	w.draw(func(x, y int) {
		w.Do("MOV AX, %d / MOV BX, %d / MOV CX, %d", x, y, 8+w.IntN(8))
		w.Set("MOV DX, %d", w.IntN(2))
		w.Try("SYSCALL DRAW_CIRCLE")
	})
}
