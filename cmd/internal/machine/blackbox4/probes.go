package blackbox4

import (
	"fmt"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/machine/probe"
)

// probes holds one for each kind of instruction. The first line that follows "=>" is what it tries, and R1 and R2 are shown.
var probes = []string{
	"=> MOV R1, R2", "=> ADD R1, R2", "=> SUB R1, R2", "=> MUL R1, R2", "=> AND R1, R2", "=> OR R1, R2", "=> XOR R1, R2",
	"=> INC R1", "=> DEC R1", "=> NOT R1", "=> SHL R1, 5", "=> SHR R1, 5", "MOV R2, 70 => SHR R1, R2",
	"MOV R2, -7 => DIV R1, R2", "MOV R2, 13 => MOD R1, R2", "=> NOP", "=> BREAK",
	"=> JMP @ / INC R1 / @:", "CMP R1, R2 => JE @ / INC R1 / @:", "CMP R1, R2 => JNE @ / INC R1 / @:", "CMP R1, R2 => JL @ / INC R1 / @:",
	"CMP R1, R2 => JGE @ / INC R1 / @:", "CMP R1, R2 => JB @ / INC R1 / @:", "CMP R1, R2 => JAE @ / INC R1 / @:",
	"=> PUSH R1 / PUSH R2 / POP R1 / POP R2", "=> MOV [kept], R1 / ADD [kept], R2 / MOV R1, [kept]",
	"=> RESIZE 4 / MOV &3, R1 / MOV R2, 3 / MOV R2, &R2", "RESIZE 1 => ALLOC 5 / PRINT_STACKSIZE", "RESIZE 1 => GROW 2 / MOV R1, &2",
	"RESIZE 5 => FREE 2 / PRINT_STACKSIZE", "RESIZE 2 => SETPERM 0, 2, RW/R / MOV &1, R1 / MOV R2, &1 / RESIZE 0",
	"=> CALL @, 2 / JMP @end / @: / MOV VAR 1, R1 / MOV R2, VAR 1 / RET / @end:",
	"=> CALL @, 2 / JMP @end / @: / MOV VAR 1, R1 / CALL @inner, 1 / MOV R1, VAR 0 / RET / @inner: / MOV R3, 0 / STOREREF R3, R2 / " +
		"INC R3 / LOADREF R2, R3 / RET / @end:",
	"=> LOADSTR R1, $word / PRINTSTR R1", `=> WRITE STDOUT "text"`, "MOV R1, 65 => PRINTCHAR R1", "=> RAND R1, 4, 4", "=> SLEEP 0",
	"=> GETARGC R1", "=> GETMODE R1", "=> GETFAULT R1", "=> REGSYSCALL 3, @ / @:", "=> REGFAULT 7, @ / @:",
	`FOPEN w, F3, "probe.tmp" / FWRITE F3, R1 / FWRITE F3, 9 / FCLOSE F3 / FOPEN r, F3, "probe.tmp" => FREAD F3, R1 / FSEEK F3, 1 / FREAD F3, R2`,
}

// reads holds the probes that take a line of input.
var reads = []string{"READ R1", "READCHAR R1", "READSTR R3 / PRINTSTR R3"}

func newKit(w *probe.Writer) probe.Kit {
	k := probe.Kit{Frame: probe.Frame{
		Start: probe.Lines(`.asm / .bss / kept / .data / word "word" / .main`), End: probe.Lines("HLT"),
		Separator: probe.Lines("PRINT ' '"), Closing: probe.Lines("NEWLINE"), Terminator: "\n", Extension: ".bbx",
	}}
	for _, text := range probes {
		k.Probes = append(k.Probes, func() {
			a, b := w.Pair(32)
			w.Set("MOV R1, %d", a)
			w.Set("MOV R2, %d", b)
			before, tried, _ := strings.Cut(strings.ReplaceAll(text, "@", w.Label("l")), "=> ")
			if before != "" {
				w.Do("%s", strings.TrimSpace(before))
			}
			w.Try("%s", tried)
			w.Show("PRINTREG R1")
			w.Show("PRINTREG R2")
		})
	}
	for _, text := range reads {
		k.Probes = append(k.Probes, func() {
			w.Add(probe.Part{Code: probe.Lines("MOV R1, 0"), Input: fmt.Sprintln(w.Number(32))})
			w.Try("%s", text)
			w.Show("PRINTREG R1")
		})
	}
	k.Fault = func() {
		w.Do("MOV R2, 0")
		w.Try("DIV R1, R2")
		w.Show("PRINTREG R1")
	}
	return k
}
