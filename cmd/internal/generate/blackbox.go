package generate

import (
	"fmt"

	"github.com/vm2go/vm2go/runtime/blackbox"
)

type blackboxWriter struct {
	*writer
	revision int
	// registers are those that statements use. The ones from R20 up count loops.
	registers []string
	flag      string
}

func newBlackbox(w *writer) machine {
	revision := blackboxRevision(w.Options.Machine)
	b := &blackboxWriter{writer: w, revision: revision, flag: blackbox.RegisterName(blackbox.FlagRegister(revision, w.Options.Original))}
	for range w.between(3, 7) {
		b.registers = append(b.registers, blackbox.RegisterName(w.IntN(20)))
	}
	b.registers = append(b.registers, b.flag)
	return b
}

func (b *blackboxWriter) program() {
	b.Name, b.Options.WordIO = "program.bbx", b.chance(30)
	if b.revision == 3 {
		b.say("$string / STR $one, \"one; 1\" / STR $two, \"two\" / $main")
	}
	// A loop that the optimiser cannot see through hides the registers' values.
	b.say("MOV R20, 3 / MOV R21, %d / MOV R22, 7 / .mix: / MUL R22, R21 / INC R22 / PUSH R22 / DEC R20 / JNZ R20, mix", b.number(32))
	for _, r := range b.registers {
		b.say("MOV %s, %d / PUSH %[1]s", r, b.number(32))
		if b.chance(60) {
			b.say("%s %s, R22", pick(b.writer, "ADD", "MUL"), r)
		}
	}
	if b.body(15, 35); b.chance(70) {
		b.say("HALT")
	}
}

func (b *blackboxWriter) damage() Edit { return b.damagedCode(3, 3) }

func (b *blackboxWriter) define(label string) { b.say(".%s:", label) }
func (b *blackboxWriter) jump(label string)   { b.say("JMP %s", label) }
func (b *blackboxWriter) register() string    { return pick(b.writer, b.registers...) }

func (b *blackboxWriter) jumpSometimes(label string) {
	r := b.register()
	if b.chance(70) {
		b.say("CMP %s, %s", r, b.register())
		r = b.flag
	}
	b.say("%s %s, %s", pick(b.writer, "JZ", "JNZ"), r, label)
}

func (b *blackboxWriter) counter(rounds int, _ bool) func(string) {
	count, bound := blackbox.RegisterName(20+2*b.depth), blackbox.RegisterName(21+2*b.depth)
	if b.chance(50) {
		b.say("MOV %s, %d", count, rounds)
		return func(label string) { b.say("DEC %s / JNZ %[1]s, %s", count, label) }
	}
	b.say("MOV %s, 0 / MOV %s, %d", count, bound, rounds)
	return func(label string) { b.say("INC %s / CMP %[1]s, %s / JNZ %s, %s", count, bound, b.flag, label) }
}

func (b *blackboxWriter) simple() {
	r, s, skip := b.register(), b.register(), b.label()
	statements := []func(){
		func() { b.say("%s %s, %s", pick(b.writer, "ADD", "SUB", "MUL", "CMP", "MOV"), r, s) },
		func() { b.say("%s %s, %s", pick(b.writer, "ADD", "SUB", "MUL", "CMP"), r, s) },
		func() { b.say("%s %s", pick(b.writer, "INC", "DEC", "PRINT_REG", "PUSH"), r) },
		func() { b.say("MOV %s, %d", r, b.number(32)) },
		func() { b.say("JZ %s, %s / DIV %s, %[1]s / .%[2]s:", s, skip, r) },
		func() {
			b.say("MOV R30, %d / MOV R31, %s / DIV R31, R30 / MUL R31, R30", pick(b.writer, 2, 4, 7, -1, -8), r)
			b.say(pick(b.writer, "SUB %[1]s, R31", "SUB R31, %s / JZ R31, %s / INC %[1]s / .%[2]s:"), r, skip)
		},
		func() { b.say("PUSH %s", pick(b.writer, r, fmt.Sprint(b.number(32)))); b.simple(); b.say("POP %s", s) },
		func() { b.say("%s", pick(b.writer, "NEWLINE", "PRINT ' '", `WRITE 1 "out"`, `WRITE 2 "err"`)) },
	}
	if b.revision >= 2 && b.chance(20) {
		statements = append(statements, func() { b.say("ALLOC %d", pick(b.writer, 5, 16385, 140000)) })
	}
	if b.revision == 3 {
		slot := func() { b.say("%s %s, %d", pick(b.writer, "LOAD", "STORE"), r, pick(b.writer, b.IntN(3), b.IntN(16))) }
		statements = append(statements, slot, slot, slot, b.third)
	}
	pick(b.writer, statements...)()
}

func (b *blackboxWriter) subroutine() {
	onStack := b.chance(30)
	b.sharedTail(
		func(code int) {
			if b.say("MOV R32, %d", code); onStack {
				b.say("PUSH R32")
			}
		},
		func() {
			b.say("%s %s, %s", pick(b.writer, "ADD", "SUB", "MUL"), b.register(), pick(b.writer, b.register(), "R32"))
		},
		func(code int, label string) {
			if onStack && code == 0 {
				b.say("POP R32")
			}
			b.say("JZ R32, %s / DEC R32", label)
		})
}

// third writes one of revision 3's rarer statements.
func (b *blackboxWriter) third() {
	r := b.register()
	pick(b.writer,
		func() { b.say("LOADSTR $%s, %s / PRINT_STR %[2]s", pick(b.writer, "one", "two"), r) },
		func() { b.say("GROW %d / FREE %d / PRINT_STACKSIZE", 3+b.IntN(5), b.IntN(3)) },
		func() { b.say("RESIZE %d / PUSH %s / PUSH 1 / PUSH 2", b.between(16, 20), r) },
		func() {
			b.say(`FOPEN %s, F1, "data" / FWRITE F1, %s / FSEEK F1, %d / FWRITE F1, %d / FCLOSE F1`, pick(b.writer, "w", "a"), r, b.IntN(12), b.number(32))
			b.say(`FOPEN r, F2, "data" / MOV R30, %d / FSEEK F2, R30 / FREAD F2, %s`, b.IntN(12), b.register())
		},
	)()
}

func (b *blackboxWriter) oddity() {
	r, top := b.register(), b.label()
	oddities := []func(){
		func() { b.say("DIV %s, %s", r, b.register()) },
		func() { b.say(".%s: / POP %s / ADD R30, %[2]s / JMP %[1]s", top, r) },
		func() { b.say("MOV R30, 16400 / .%s: / PUSH R30 / DEC R30 / JNZ R30, %[1]s", top) },
		func() { b.say("JZ %s, %d", r, pick(b.writer, 1, 100000)) },
	}
	if b.revision == 3 {
		oddities = append(oddities,
			func() { b.say("%s %s, %d", pick(b.writer, "LOAD", "STORE"), r, b.between(16383, 16385)) },
			func() { b.say("RESIZE %d / LOAD %s, %d", b.between(2, 4), r, b.between(2, 3)) },
			func() {
				b.say("%s", pick(b.writer, "FREE 16385", "FREE 16384", "GROW 4000000000", "FREAD F7, R01", "PRINT_STR "+r))
			})
	}
	pick(b.writer, oddities...)()
}
