package blackbox

import (
	"fmt"

	"github.com/vm2go/vm2go/cmd/internal/machine/generate"
	"github.com/vm2go/vm2go/runtime/blackbox"
)

type writer struct {
	*generate.Writer
	revision int
	// registers are those that statements use. The ones from R20 up count loops.
	registers []string
	flag      string
}

func newWriter(w *generate.Writer, revision int) generate.Style {
	b := &writer{Writer: w, revision: revision, flag: blackbox.RegisterName(blackbox.FlagRegister(revision, w.Options.Original))}
	for range w.Between(3, 7) {
		b.registers = append(b.registers, blackbox.RegisterName(w.IntN(20)))
	}
	b.registers = append(b.registers, b.flag)
	return b
}

func (b *writer) Program() {
	b.Name, b.Options.WordIO = "program.bbx", b.Chance(30)
	if b.revision == 3 {
		b.Say("$string / STR $one, \"one; 1\" / STR $two, \"two\" / $main")
	}
	// A loop that the optimiser cannot see through hides the registers' values.
	b.Say("MOV R20, 3 / MOV R21, %d / MOV R22, 7 / .mix: / MUL R22, R21 / INC R22 / PUSH R22 / DEC R20 / JNZ R20, mix", b.Number(32))
	for _, r := range b.registers {
		b.Say("MOV %s, %d / PUSH %[1]s", r, b.Number(32))
		if b.Chance(60) {
			b.Say("%s %s, R22", generate.Pick(b.Writer, "ADD", "MUL"), r)
		}
	}
	b.Body(15, 35)
	if b.Lean {
		b.Report()
	}
	if b.Chance(70) {
		b.Say("HALT")
	}
}

func (b *writer) Damage() generate.Edit { return b.DamagedCode(3, 3) }

func (b *writer) Define(label string) { b.Say(".%s:", label) }
func (b *writer) Jump(label string)   { b.Say("JMP %s", label) }
func (b *writer) register() string    { return generate.Pick(b.Writer, b.registers...) }

func (b *writer) JumpSometimes(label string) {
	r := b.register()
	if b.Chance(70) {
		b.Say("CMP %s, %s", r, b.register())
		r = b.flag
	}
	b.Say("%s %s, %s", generate.Pick(b.Writer, "JZ", "JNZ"), r, label)
}

func (b *writer) Counter(rounds int, _ bool) func(string) {
	count, bound := blackbox.RegisterName(20+2*b.Depth), blackbox.RegisterName(21+2*b.Depth)
	if b.Chance(50) {
		b.Say("MOV %s, %d", count, rounds)
		return func(label string) { b.Say("DEC %s / JNZ %[1]s, %s", count, label) }
	}
	b.Say("MOV %s, 0 / MOV %s, %d", count, bound, rounds)
	return func(label string) { b.Say("INC %s / CMP %[1]s, %s / JNZ %s, %s", count, bound, b.flag, label) }
}

func (b *writer) Simple() {
	r, s, skip := b.register(), b.register(), b.Label()
	statements := []func(){
		func() { b.Say("%s %s, %s", generate.Pick(b.Writer, "ADD", "SUB", "MUL", "CMP", "MOV"), r, s) },
		func() { b.Say("%s %s, %s", generate.Pick(b.Writer, "ADD", "SUB", "MUL", "CMP"), r, s) },
		func() { b.Say("%s %s", generate.Pick(b.Writer, "INC", "DEC", "PRINT_REG", "PUSH"), r) },
		func() { b.Say("MOV %s, %d", r, b.Number(32)) },
		func() { b.Say("JZ %s, %s / DIV %s, %[1]s / .%[2]s:", s, skip, r) },
		func() {
			b.Say("MOV R30, %d / MOV R31, %s / DIV R31, R30 / MUL R31, R30", generate.Pick(b.Writer, 2, 4, 7, -1, -8), r)
			b.Say(generate.Pick(b.Writer, "SUB %[1]s, R31", "SUB R31, %s / JZ R31, %s / INC %[1]s / .%[2]s:"), r, skip)
		},
		func() {
			b.Say("PUSH %s", generate.Pick(b.Writer, r, fmt.Sprint(b.Number(32))))
			b.Simple()
			b.Say("POP %s", s)
		},
		func() { b.Say("%s", generate.Pick(b.Writer, "NEWLINE", "PRINT ' '", `WRITE 1 "out"`, `WRITE 2 "err"`)) },
	}
	if b.revision >= 2 && b.Chance(20) {
		statements = append(statements, func() { b.Say("ALLOC %d", generate.Pick(b.Writer, 5, 16385, 140000)) })
	}
	if b.revision == 3 {
		slot := func() {
			b.Say("%s %s, %d", generate.Pick(b.Writer, "LOAD", "STORE"), r, generate.Pick(b.Writer, b.IntN(3), b.IntN(16)))
		}
		statements = append(statements, slot, slot, slot, b.third)
	}
	generate.Pick(b.Writer, statements...)()
}

func (b *writer) Subroutine() {
	onStack := b.Chance(30)
	b.SharedTail(
		func(code int) {
			if b.Say("MOV R32, %d", code); onStack {
				b.Say("PUSH R32")
			}
		},
		func() {
			b.Say("%s %s, %s", generate.Pick(b.Writer, "ADD", "SUB", "MUL"), b.register(), generate.Pick(b.Writer, b.register(), "R32"))
		},
		func(code int, label string) {
			if onStack && code == 0 {
				b.Say("POP R32")
			}
			b.Say("JZ R32, %s / DEC R32", label)
		})
}

// third writes one of revision 3's rarer statements.
func (b *writer) third() {
	r := b.register()
	generate.Pick(b.Writer,
		func() { b.Say("LOADSTR $%s, %s / PRINT_STR %[2]s", generate.Pick(b.Writer, "one", "two"), r) },
		func() { b.Say("GROW %d / FREE %d / PRINT_STACKSIZE", 3+b.IntN(5), b.IntN(3)) },
		func() { b.Say("RESIZE %d / PUSH %s / PUSH 1 / PUSH 2", b.Between(16, 20), r) },
		func() {
			b.Say(`FOPEN %s, F1, "data" / FWRITE F1, %s / FSEEK F1, %d / FWRITE F1, %d / FCLOSE F1`, generate.Pick(b.Writer, "w", "a"), r, b.IntN(12), b.Number(32))
			b.Say(`FOPEN r, F2, "data" / MOV R30, %d / FSEEK F2, R30 / FREAD F2, %s`, b.IntN(12), b.register())
		},
	)()
}

func (b *writer) Oddity() {
	r, top := b.register(), b.Label()
	oddities := []func(){
		func() { b.Say("DIV %s, %s", r, b.register()) },
		func() { b.Say(".%s: / POP %s / ADD R30, %[2]s / JMP %[1]s", top, r) },
		func() { b.Say("MOV R30, 16400 / .%s: / PUSH R30 / DEC R30 / JNZ R30, %[1]s", top) },
		func() { b.Say("JZ %s, %d", r, generate.Pick(b.Writer, 1, 100000)) },
	}
	if b.revision == 3 {
		oddities = append(oddities,
			func() { b.Say("%s %s, %d", generate.Pick(b.Writer, "LOAD", "STORE"), r, b.Between(16383, 16385)) },
			func() { b.Say("RESIZE %d / LOAD %s, %d", b.Between(2, 4), r, b.Between(2, 3)) },
			func() {
				b.Say("%s", generate.Pick(b.Writer, "FREE 16385", "FREE 16384", "GROW 4000000000", "FREAD F7, R01", "PRINT_STR "+r))
			})
	}
	generate.Pick(b.Writer, oddities...)()
}

func (b *writer) Report() {
	for _, r := range b.registers {
		b.Say("PRINT_REG %s", r)
	}
}

// Hazard pushes in a loop and pops again, once too often if it goes beyond.
func (b *writer) Hazard() {
	up, down, count := b.Label(), b.Label(), b.Between(1, 5)
	b.Say("MOV R30, %d / .%s: / PUSH R30 / DEC R30 / JNZ R30, %[2]s", count, up)
	b.Say("MOV R30, %d / .%s: / POP R31 / ADD %s, R31 / DEC R30 / JNZ R30, %[2]s", count+12*b.Beyond(), down, b.register())
}
