package probe

import (
	"fmt"

	"github.com/vm2go/vm2go/runtime/blackbox"
)

type blackboxWriter struct {
	*writer
	revision int
}

func blackboxKit(base *writer, revision int) kit {
	w := blackboxWriter{base, revision}
	k := kit{frame: frame{end: lines("HALT"), separator: lines("PRINT ' '"), terminator: lines("NEWLINE"), Extension: ".bbx", Terminator: "\n"}}
	if revision == 3 {
		k.head = lines("$string")
		k.start = lines("$main")
		k.dataFirst = true
	}
	for _, form := range blackbox.Forms {
		if form.Since <= revision {
			k.probes = append(k.probes, func() { w.instruction(form) })
		}
	}
	k.fault = func() {
		w.do("MOV R02, 0")
		w.try("DIV R01, R02")
		w.show("PRINT_REG R01")
	}
	return k
}

// operands sets two registers, in revision 3 sometimes to more than an immediate holds.
func (w blackboxWriter) operands() (first, second string) {
	r := w.Perm(6)
	first, second = blackbox.RegisterName(1+r[0]), blackbox.RegisterName(1+r[1])
	a, b := w.pair(32)
	w.set("MOV %s, %d", first, a)
	w.set("MOV %s, %d", second, b)
	if w.revision == 3 && w.IntN(2) == 0 {
		w.set("MOV R07, %d / MUL %s, R07", w.number(32), first)
	}
	return first, second
}

func (w blackboxWriter) instruction(form blackbox.Form) {
	first, second := w.operands()
	source := second
	if n := len(form.Kinds); n > 0 && form.Kinds[n-1] == blackbox.Immediate {
		source = fmt.Sprint(w.number(32))
	}
	printing := func(format string, args ...any) {
		w.add(Part{Print: lines(format, args...)})
		w.probe.Name = form.Mnemonic
	}
	switch label := w.label("l"); form.Op {
	case blackbox.WRITE:
		printing(`WRITE 1 "text%d"`, w.IntN(100))
	case blackbox.PRINT:
		printing("PRINT '%c'", 'a'+w.IntN(26))
	case blackbox.PRINTREG, blackbox.NEWLINE, blackbox.HALT:
		printing("PRINT_REG %s", first)
		w.probe.Name = "PRINT_REG"
	case blackbox.LOADSTR, blackbox.PRINTSTR:
		w.add(Part{Data: lines(`STR $%s, "text%d"`, label, w.IntN(100)), Code: lines("LOADSTR $%s, %s", label, first)})
		printing("PRINT_STR %s", first)
	case blackbox.CMP:
		w.try("CMP %s, %s", first, second)
		w.show("PRINT_REG %s", blackbox.RegisterName(blackbox.FlagRegister(w.revision, w.Original)))
	case blackbox.JMP, blackbox.JZ, blackbox.JNZ:
		tested := map[bool]string{false: first + ", "}[form.Op == blackbox.JMP]
		w.try("%s %s%s / MOV %s, 9 / .%[3]s:", form.Mnemonic, tested, label, second)
		w.show("PRINT_REG %s", second)
	case blackbox.PUSH, blackbox.POP:
		w.try("PUSH %s / PUSH %s / POP R07 / POP %[2]s", source, first)
		w.show("PRINT_REG R07")
		w.show("PRINT_REG %s", first)
	case blackbox.LOAD, blackbox.STORE:
		w.try("STORE %s, %d / LOAD %s, %[2]d", first, w.IntN(100), second)
		w.show("PRINT_REG %s", second)
	case blackbox.ALLOC, blackbox.GROW, blackbox.RESIZE, blackbox.FREE, blackbox.PRINTSTACKSIZE:
		w.capacity(form, first)
	case blackbox.FOPEN, blackbox.FCLOSE, blackbox.FREAD, blackbox.FWRITE, blackbox.FSEEK:
		w.files(form, first)
	case blackbox.INC, blackbox.DEC:
		w.try("%s %s", form.Mnemonic, first)
		w.show("PRINT_REG %s", first)
	default:
		if form.Op == blackbox.DIV {
			// C leaves the lowest number divided by -1 undefined.
			w.do("MOV %s, %d", second, (2+w.IntN(300))*(1-2*w.IntN(2)))
		}
		w.try("%s %s, %s", form.Mnemonic, first, source)
		w.show("PRINT_REG %s", first)
	}
}

func (w blackboxWriter) capacity(form blackbox.Form, register string) {
	if w.revision < 3 {
		w.try("ALLOC %d", 1+w.IntN(200_000))
		w.show("PRINT_REG %s", register)
		return
	}
	w.do("RESIZE %d", 500+w.IntN(500))
	if w.probe.Name = "RESIZE"; form.Kinds != nil {
		w.try("%s %d", form.Mnemonic, 100+w.IntN(300))
	}
	w.show("PRINT_STACKSIZE")
}

func (w blackboxWriter) files(form blackbox.Form, register string) {
	w.do(`MOV R07, %d / FOPEN w, F3, "probe.tmp" / FWRITE F3, R07 / FWRITE F3, %d / FWRITE F3, 3 / FCLOSE F3`, w.IntN(128), w.IntN(128))
	w.do(`FOPEN r, F4, "probe.tmp"`)
	w.probe.Name = "FREAD"
	if position := w.IntN(3); form.Op == blackbox.FSEEK && form.Kinds[1] == blackbox.Register {
		w.do("MOV R07, %d", position)
		w.try("FSEEK F4, R07")
	} else if form.Op == blackbox.FSEEK {
		w.try("FSEEK F4, %d", position)
	}
	w.do("FREAD F4, %s / FCLOSE F4", register)
	w.show("PRINT_REG %s", register)
}
