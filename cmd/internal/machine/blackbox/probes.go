package blackbox

import (
	"fmt"

	"github.com/vm2go/vm2go/cmd/internal/machine/probe"
	"github.com/vm2go/vm2go/runtime/blackbox"
)

type prober struct {
	*probe.Writer
	revision int
}

func newKit(base *probe.Writer, revision int) probe.Kit {
	w := prober{base, revision}
	k := probe.Kit{Frame: probe.Frame{End: probe.Lines("HALT"), Separator: probe.Lines("PRINT ' '"), Closing: probe.Lines("NEWLINE"), Extension: ".bbx", Terminator: "\n"}}
	if revision == 3 {
		k.Head = probe.Lines("$string")
		k.Start = probe.Lines("$main")
		k.DataFirst = true
	}
	for _, form := range blackbox.Forms {
		if form.Since <= revision {
			k.Probes = append(k.Probes, func() { w.instruction(form) })
		}
	}
	k.Fault = func() {
		w.Do("MOV R02, 0")
		w.Try("DIV R01, R02")
		w.Show("PRINT_REG R01")
	}
	return k
}

// operands sets two registers, in revision 3 sometimes to more than an immediate holds.
func (w prober) operands() (first, second string) {
	r := w.Perm(6)
	first, second = blackbox.RegisterName(1+r[0]), blackbox.RegisterName(1+r[1])
	a, b := w.Pair(32)
	w.Set("MOV %s, %d", first, a)
	w.Set("MOV %s, %d", second, b)
	if w.revision == 3 && w.IntN(2) == 0 {
		w.Set("MOV R07, %d / MUL %s, R07", w.Number(32), first)
	}
	return first, second
}

func (w prober) instruction(form blackbox.Form) {
	first, second := w.operands()
	source := second
	if n := len(form.Kinds); n > 0 && form.Kinds[n-1] == blackbox.Immediate {
		source = fmt.Sprint(w.Number(32))
	}
	printing := func(format string, args ...any) {
		w.Add(probe.Part{Print: probe.Lines(format, args...)})
		w.Probe.Name = form.Mnemonic
	}
	switch label := w.Label("l"); form.Op {
	case blackbox.WRITE:
		printing(`WRITE 1 "text%d"`, w.IntN(100))
	case blackbox.PRINT:
		printing("PRINT '%c'", 'a'+w.IntN(26))
	case blackbox.PRINTREG, blackbox.NEWLINE, blackbox.HALT:
		printing("PRINT_REG %s", first)
		w.Probe.Name = "PRINT_REG"
	case blackbox.LOADSTR, blackbox.PRINTSTR:
		w.Add(probe.Part{Data: probe.Lines(`STR $%s, "text%d"`, label, w.IntN(100)), Code: probe.Lines("LOADSTR $%s, %s", label, first)})
		printing("PRINT_STR %s", first)
	case blackbox.CMP:
		w.Try("CMP %s, %s", first, second)
		w.Show("PRINT_REG %s", blackbox.RegisterName(blackbox.FlagRegister(w.revision, w.Original)))
	case blackbox.JMP, blackbox.JZ, blackbox.JNZ:
		tested := map[bool]string{false: first + ", "}[form.Op == blackbox.JMP]
		w.Try("%s %s%s / MOV %s, 9 / .%[3]s:", form.Mnemonic, tested, label, second)
		w.Show("PRINT_REG %s", second)
	case blackbox.PUSH, blackbox.POP:
		w.Try("PUSH %s / PUSH %s / POP R07 / POP %[2]s", source, first)
		w.Show("PRINT_REG R07")
		w.Show("PRINT_REG %s", first)
	case blackbox.LOAD, blackbox.STORE:
		w.Try("STORE %s, %d / LOAD %s, %[2]d", first, w.IntN(100), second)
		w.Show("PRINT_REG %s", second)
	case blackbox.ALLOC, blackbox.GROW, blackbox.RESIZE, blackbox.FREE, blackbox.PRINTSTACKSIZE:
		w.capacity(form, first)
	case blackbox.FOPEN, blackbox.FCLOSE, blackbox.FREAD, blackbox.FWRITE, blackbox.FSEEK:
		w.files(form, first)
	case blackbox.INC, blackbox.DEC:
		w.Try("%s %s", form.Mnemonic, first)
		w.Show("PRINT_REG %s", first)
	default:
		if form.Op == blackbox.DIV {
			// C leaves the lowest number divided by -1 undefined.
			w.Do("MOV %s, %d", second, (2+w.IntN(300))*(1-2*w.IntN(2)))
		}
		w.Try("%s %s, %s", form.Mnemonic, first, source)
		w.Show("PRINT_REG %s", first)
	}
}

func (w prober) capacity(form blackbox.Form, register string) {
	if w.revision < 3 {
		w.Try("ALLOC %d", 1+w.IntN(200_000))
		w.Show("PRINT_REG %s", register)
		return
	}
	w.Do("RESIZE %d", 500+w.IntN(500))
	if w.Probe.Name = "RESIZE"; form.Kinds != nil {
		w.Try("%s %d", form.Mnemonic, 100+w.IntN(300))
	}
	w.Show("PRINT_STACKSIZE")
}

func (w prober) files(form blackbox.Form, register string) {
	w.Do(`MOV R07, %d / FOPEN w, F3, "probe.tmp" / FWRITE F3, R07 / FWRITE F3, %d / FWRITE F3, 3 / FCLOSE F3`, w.IntN(128), w.IntN(128))
	w.Do(`FOPEN r, F4, "probe.tmp"`)
	w.Probe.Name = "FREAD"
	if position := w.IntN(3); form.Op == blackbox.FSEEK && form.Kinds[1] == blackbox.Register {
		w.Do("MOV R07, %d", position)
		w.Try("FSEEK F4, R07")
	} else if form.Op == blackbox.FSEEK {
		w.Try("FSEEK F4, %d", position)
	}
	w.Do("FREAD F4, %s / FCLOSE F4", register)
	w.Show("PRINT_REG %s", register)
}
