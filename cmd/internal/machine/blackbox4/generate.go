package blackbox4

import (
	"fmt"

	"github.com/vm2go/vm2go/cmd/internal/machine/generate"
	"github.com/vm2go/vm2go/runtime/blackbox4"
	"github.com/vm2go/vm2go/runtime/engine"
)

// A writer's statements use a few low registers. R20 and up count loops, and R40 and up are scratch.
type writer struct {
	*generate.Writer
	registers []string
	// frame is the size of the frame that the code being written has, and nesting how many calls deep it is.
	frame, nesting int
	// handles is set if faults have a handler, and protects if the program enters protected mode.
	handles, protects bool
	// orderly is set if functions name their slots by number and write them first, so that a lean translation makes variables of them.
	orderly bool
}

const firstHeap = 8

func newWriter(w *generate.Writer) generate.Style {
	b := &writer{Writer: w, handles: w.Chance(20), protects: w.Chance(20)}
	if w.Lean && w.Chance(60) {
		b.orderly, b.handles = true, b.handles && w.Chance(20)
	}
	for range w.Between(3, 6) {
		b.registers = append(b.registers, fmt.Sprint("R", w.IntN(20)))
	}
	return b
}

func (b *writer) Program() {
	b.Name, b.Stdin, b.Args = "program.bbx", "12 x\n-7\nline\r\n  k\nrest", []string{"word"}[:b.IntN(2)]
	b.Say(`.asm / .define $SEVEN 7 / .macro twice r / ADD $r, $r / .endmacro / .bss / g0 / g1 / g2 / .data / one "one; 1" / two "two" / .main`)
	// A loop that the optimiser cannot see through hides the registers' values.
	b.Say("ALLOC %d / MOV R20, 3 / MOV R22, $SEVEN / mix: / MUL R22, %d / INC R22 / PUSH R22 / DEC R20 / CMP R20, 0 / JNE mix", firstHeap, b.Number(32))
	for _, r := range b.registers {
		b.Say("MOV %s, %d / %s %[1]s, R22", r, b.Number(32), generate.Pick(b.Writer, "ADD", "MUL", "CMP"))
	}
	b.Say("REGSYSCALL 1, service")
	for fault := range blackbox4.NoFault * int(engine.Bit(b.handles)) {
		b.Say("REGFAULT %d, handler", fault)
	}
	b.Body(15, 30)
	if b.protects {
		b.Say("SETPERM 2, 3, %s / DROPPRIV", generate.Pick(b.Writer, "RW/RW", "RW/RW", "RW/R", "R/W"))
		for range b.Between(1, 4) {
			b.Say("%s", generate.Pick(b.Writer, "SYSCALL 1", "GETMODE R1", "ADD R1, &3", "INC &2", "POP R2 / PUSH R1"))
		}
	}
	b.Report()
	b.Say("%s", generate.Pick(b.Writer, "HLT", "HLT", "HLT", "HLT BAD", "HLT 3"))
	b.Say("service: / GETMODE R41 / ADD &2, R41 / SYSRET")
	b.Say("handler: / GETFAULT R41 / PRINTREG R41 / INC R42 / CMP R42, 9 / JL resume / HLT 9 / resume: / FAULTRET")
	b.WriteLater()
}

func (b *writer) Damage() generate.Edit { return b.DamagedCode(30, 3) }

func (b *writer) Define(label string) { b.Say("%s:", label) }

func (b *writer) Jump(label string) { b.Say("JMP %s", label) }

func (b *writer) register() string { return generate.Pick(b.Writer, b.registers...) }

// place returns something that can be written to.
func (b *writer) place() string {
	switch roll := b.IntN(10); {
	case roll < 3 && b.frame > 0:
		return fmt.Sprint("VAR ", b.IntN(b.frame+int(engine.Bit(b.Rarely(5)))))
	case roll == 3:
		return fmt.Sprintf("[g%d]", b.IntN(3))
	case roll == 4:
		return fmt.Sprint("&", b.IntN(firstHeap))
	case roll == 5:
		b.Say("MOV R40, %s / AND R40, %d", b.register(), firstHeap-1)
		return "&R40"
	}
	return b.register()
}

func (b *writer) value() string {
	switch roll := b.IntN(12); {
	case roll < 3:
		return fmt.Sprint(b.Number(32))
	case roll == 3:
		return generate.Pick(b.Writer, "$two", "g2", "'a'+1")
	case roll == 4 && b.frame > 1 && (!b.orderly || b.Rarely(20)):
		b.Say("MOV R43, %s / AND R43, 1", b.register())
		return "VAR R43"
	}
	return b.place()
}

func (b *writer) JumpSometimes(label string) {
	if b.Chance(85) {
		b.Say("CMP %s, %s", b.place(), b.value())
	}
	b.Say("%s %s", generate.Pick(b.Writer, "JE", "JNE", "JL", "JGE", "JB", "JAE"), label)
}

func (b *writer) Counter(rounds int, _ bool) func(string) {
	count := fmt.Sprint("R", 50+10*b.nesting+b.Depth)
	if b.Chance(50) {
		b.Say("MOV %s, %d", count, rounds)
		return func(label string) { b.Say("DEC %s / CMP %[1]s, 1 / JGE %s", count, label) }
	}
	b.Say("MOV %s, 0", count)
	return func(label string) { b.Say("INC %s / CMP %[1]s, %d / JB %s", count, rounds, label) }
}

func (b *writer) Simple() {
	r := b.register()
	operation := func() {
		b.Say("%s %s, %s", generate.Pick(b.Writer, "MOV", "MOV", "ADD", "SUB", "MUL", "AND", "OR", "XOR", "CMP"), b.place(), b.value())
	}
	generate.Pick(b.Writer, operation, operation, operation, operation, b.call, b.service,
		func() { b.Say("%s %s", generate.Pick(b.Writer, "INC", "DEC", "NOT"), b.place()) },
		func() {
			b.Say("MOV R44, %s / OR R44, 1 / %s %s, %s", r, generate.Pick(b.Writer, "DIV", "MOD"), b.place(), generate.Pick(b.Writer, "R44", "-1", "8", "7"))
		},
		func() {
			b.Say("%s %s, %s", generate.Pick(b.Writer, "SHL", "SHR"), r, generate.Pick(b.Writer, b.register(), "0", "3", "63", "64", "-1"))
		},
		b.fill,
		func() {
			b.Say("PUSH %s", b.value())
			b.Simple()
			b.Say("POP %s", r)
		},
	)()
}

// fill fills part of the heap, by an index whose upper half may be ignored. Now and then it runs off the end.
func (b *writer) fill() {
	b.Say("ALLOC 24 / MOV R30, %d / SHL R30, %d", b.IntN(2), generate.Pick(b.Writer, 0, 32))
	b.Say("MOV R31, R30 / ADD R31, %d", b.Between(10, 23)+20*b.Beyond()*b.IntN(2))
	b.Say("%s: / MOV &R30, %s / INC R30 / CMP R30, R31 / JL %[1]s / ADD %[3]s, &9", b.Label(), b.register(), b.register())
}

// service writes one of the rarer statements.
func (b *writer) service() {
	r := b.register()
	statement := generate.Pick(b.Writer,
		"PRINTREG %s / NEWLINE / PRINT ' '", `EPRINTREG %s / WRITE STDOUT "out" / WRITE STDERR "err"`, "PRINTCHAR %[1]s / EPRINTCHAR %[1]s",
		"LOADSTR %[1]s, $one / PRINTSTR %[1]s / EPRINTSTR %[1]s", "READ %s", "READSTR %[1]s / PRINTSTR %[1]s", "READCHAR %s", "GETKEY %s",
		"GETARGC %[1]s / GETARG R44, 0 / PRINTSTR R44", "RAND %s, -3, 9", "RAND %s", "GETMODE %[1]s / GETFAULT R44", "%%twice %s / NOP / BREAK",
		"PUSH %s / GROW 2000 / MOV R44, &1000 / FREE 2001 / PRINT_STACKSIZE", "RESIZE 14 / MOV &13, %s / POP R44 / ALLOC 15",
		`FOPEN w, F3, "data" / FWRITE F3, %[1]s / FSEEK F3, 3 / FWRITE F3, 7 / FOPEN r, F3, "data" / FREAD F3, %[1]s / FCLOSE F3`,
		"FWRITE STDOUT, %[1]s / FREAD STDIN, %[1]s / SLEEP -1 / CLRSCR")
	b.Say(statement, r)
	if b.Chance(3) {
		b.Say("DUMPREGS")
	}
}

// call calls a function that may recurse, reach its caller's frame, and read what earlier frames have left.
func (b *writer) call() {
	if !b.MayCallForMore() || b.nesting == 3 {
		return
	}
	name, done, size, nesting := b.Label(), b.Label(), b.IntN(4), b.nesting+1
	recursive, callers := b.Chance(35), b.frame
	count := fmt.Sprint("R", 44+nesting)
	b.Say("MOV %s, %d / CALL %s", count, b.IntN(4), name)
	if b.Chance(25) {
		b.Say("CALL %s, %d", name, size+b.IntN(2))
	}
	b.Later = append(b.Later, func() {
		b.frame, b.nesting = size, nesting
		b.Say("%s: / FRAME %d", name, size)
		if b.orderly {
			b.writeSlots()
		}
		if callers > 0 && size > 0 && b.Chance(60) && (!b.orderly || b.Rarely(20)) {
			b.Say("MOV R44, %d / LOADREF %s, R44 / STOREREF R44, %s", b.IntN(min(callers, size)+size)+9*b.Beyond(), b.register(), b.register())
		}
		b.Body(1, 4)
		if recursive {
			b.Say("CMP %s, 1 / JL %s / DEC %[1]s / CALL %[3]s", count, done, name)
			b.Simple()
		}
		b.Define(done)
		if b.orderly {
			b.Report()
		}
		b.Say("RET")
	})
}

// writeSlots gives the frame's slots their first values. Now and then one is only written on some paths, or by itself.
func (b *writer) writeSlots() {
	for slot := range b.frame {
		if !b.Chance(15) {
			b.Say("MOV VAR %d, %s", slot, b.register())
			continue
		}
		skip := b.Label()
		b.Say("CMP %s, 0", b.register())
		if b.Chance(50) { // The path that writes it is then the shorter one.
			b.Say("JGE write%s / NOP / NOP / NOP / JMP %[1]s / write%[1]s: / MOV VAR %d, 4 / %[1]s:", skip, slot)
			continue
		}
		b.Say("%s", generate.Pick(b.Writer, "JL "+skip, "JGE "+skip, "MOV R30, "+skip+" / JMP R30", "NOP"))
		b.Say("%s VAR %d, %s / %s:", generate.Pick(b.Writer, "MOV", "MOV", "ADD"), slot, generate.Pick(b.Writer, "5", "6", fmt.Sprint("VAR ", slot)), skip)
	}
}

func (b *writer) Subroutine() {
	b.SharedTail(
		func(code int) { b.Say("PUSH %d", code) },
		func() { b.Say("ADD %s, %s", b.register(), b.register()) },
		func(code int, label string) {
			if code == 0 {
				b.Say("POP R32")
			}
			b.Say("CMP R32, %d / JE %s", code, label)
		})
}

func (b *writer) Search() {
	b.Say("MOV R30, %d / %s: / INC R30 / MOV R31, 60 / MOD R31, R30 / CMP R31, 0 / JE %[2]s / ADD %s, R30", b.IntN(3), b.Label(), b.register())
}

// Surprise jumps through a register, to a label or just after it.
func (b *writer) Surprise() {
	b.Say("MOV R30, %s / ADD R30, %d / JMP R30 / INC R1 / %[1]s: / NOP", b.Label(), b.Beyond())
}

func (b *writer) Hazard() { b.call() }

func (b *writer) Report() {
	for _, r := range b.registers {
		b.Say("PRINTREG %s", r)
	}
	for slot := range b.frame {
		b.Say("MOV R44, VAR %d / PRINTREG R44", slot)
	}
}

func (b *writer) Oddity() {
	deep := b.Label()
	b.Say("%s", generate.Pick(b.Writer,
		"DIV R1, R98", "MOV R1, &5000", "MOV VAR 9, 1", "FREE 5000", "FREAD F9, R1", `FOPEN r, F4, "missing"`, `GETENV R1, "HOME"`, "GETARG R1, 7",
		"PRINTSTR R22", "SYSCALL 1", "FAULTRET", "DROPPRIV / SYSCALL 2", `EXEC "true", R1`, "GROW 0x7FFFFFFF", "RESIZE 0 / POP R1", "LOADREF R1, R98",
		"SETPERM 0, 99, W/RW", "JMP 100000", ".byte 0x16", ".byte 1, 0, 99, 0, 1", ".byte 2, 1", "REGFAULT 9, handler", `WRITE F3 "x"`,
		"CALL "+deep+", 300000 / "+deep+": / MOV VAR 299999, 5"))
}
