package x366

import (
	"fmt"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/machine/generate"
)

func (x *writer) Report() { x.Say("MOV AX, %s / SYSCALL PRINT_INT", x.register()) }

func (x *writer) reportAll() {
	top := x.Label()
	x.Say("SETL SI / SYSCALL PRINT_INT")
	for _, r := range []string{"BX", "CX", "DX", "SI", "DI"} {
		x.Say("MOV AX, %s / SYSCALL PRINT_INT", r)
	}
	x.Say("MOV SI, scratch / MOV CX, %d / %s: / SHL AX, 1 / ADD AX, [SI] / ADD SI, 2 / LOOP %[2]s / SYSCALL PRINT_INT", scratchSize/2, top)
}

func (x *writer) Hazard() {
	hazards := []func(){
		x.array, x.array, x.backwards, x.variable, x.text, x.pushLoop, x.record, x.fillArray, x.copyArray, x.keptBuffer, x.signedDivision,
		x.boundedWalk, x.boundedWalk, x.countdown, x.twoLoads, x.loadAhead, x.characters,
	}
	if x.MayCallForMore() {
		hazards = append(hazards, x.localBuffer, x.localBuffer, x.maybeSet, x.resultSlot, x.deepRecursion, x.poppedSlot, x.slice, x.twoCalls, x.twoArrays, x.smallArguments)
	}
	generate.Pick(x.Writer, hazards...)()
}

// declare adds data under a new label.
func (x *writer) declare(definition string) string {
	label := x.Label()
	x.data = append(x.data, label+": / "+definition)
	return label
}

// array fills an array and sums it, by an index or a pointer. Beyond, it reaches the variable behind it, or half an element.
func (x *writer) array() {
	count, size, fill, sum := x.Between(2, 9), x.Between(1, 2), x.Label(), x.Label()
	array := x.declare([]string{1: "DB 1, ", 2: "DW -1, "}[size] + fmt.Sprintf("%d DUP(7)", count-1))
	next, value := x.declare("DW 77"), []string{1: "DL", 2: "DX"}[size]
	x.Say("MOV SI, %s / MOV CX, %d / %s: / ADD DX, CX / MOV [SI], %s / ADD SI, %d / LOOP %[3]s", array, count+x.Beyond(), fill, value, size)
	bias := generate.Pick(x.Writer, 0, 1, 97)
	x.Say("MOV CX, %d / %s: / MOV BX, CX / ADD BX, %d / SUB BX, %d / %s", count+x.Beyond(), sum, bias, bias+1, []string{1: "NOP", 2: "ADD BX, BX"}[size])
	x.Say("MOV SI, %s / ADD BX, SI / MOV %s, [BX+%d] / ADD AX, DX / LOOP %s", array, value, x.Beyond(), sum)
	x.Say("ADD AX, [%s] / SYSCALL PRINT_INT", next)
}

// boundedWalk moves words along an array until a pointer, or an offset in bytes, passes a bound. The bound may lie between
// two elements, and both sides may be shifted until one of them wraps. Beyond, the walk leaves the array.
func (x *writer) boundedWalk() {
	count, top, done := x.Between(4, 9), x.Label(), x.Label()
	array := x.declare("DW " + x.Numbers(count, 15))
	step := generate.Pick(x.Writer, 2, -2)
	origin, here, next := array, "[SI+0]", fmt.Sprintf("[SI%+d]", step)
	if x.Chance(40) {
		origin, here, next = "0", "[BX+SI]", "[BX+DI]"
	}
	first, last := 0, 2*(count-2+x.Beyond())
	if step < 0 {
		first, last = 2*count-2, 2-2*x.Beyond()
	}
	x.Say("MOV BX, %s / MOV SI, %s / ADD SI, %d / MOV CX, %d / %s: / MOV DI, SI / ADD DI, %d", array, origin, first, count-1, top, step)
	x.Say("MOV AX, %s / ADD AX, CX / MOV %s, AX / SYSCALL PRINT_INT / DEC CX / JL %s / ADD SI, %d", next, here, done, step)
	shift := generate.Pick(x.Writer, 0, 0, 0x7FFF-x.IntN(2*count), -x.IntN(2*count))
	x.Say("MOV AX, SI / ADD AX, %d", shift)
	if shift != 0 && x.Chance(70) {
		x.Say("MOV DX, %s / SUB AX, DX / MOV DX, 0", origin)
	} else {
		x.Say("MOV DX, %s", origin)
	}
	if x.Chance(30) { // The bound is then an index too, whose top bit may be lost.
		index := x.declare(fmt.Sprint("DW ", x.IntN(2)+0x8000*x.IntN(2)))
		x.Say("INC [%s] / MOV DI, [%[1]s] / AND DI, %d / SHL DI, 1 / ADD DX, DI", index, generate.Pick(x.Writer, 1, 0x8001))
	}
	x.Say("ADD DX, %d", int16(last+shift-step*x.IntN(3)/2))
	jumps := map[int][]string{2: {"JL", "JLE", "JNE"}, -2: {"JG", "JGE", "JNE"}}
	if x.Chance(30) {
		x.Say("CMP DX, AX / %s %s", generate.Pick(x.Writer, jumps[-step]...), top)
	} else {
		x.Say("CMP AX, DX / %s %s", generate.Pick(x.Writer, jumps[step]...), top)
	}
	x.Say("%s: / MOV AX, %s / SYSCALL PRINT_INT / MOV SI, scratch / MOV DI, SI / MOV BX, SI / MOV AX, CX / MOV DX, CX", done, here)
}

// countdown counts in a variable, which may change again between the count and its test.
func (x *writer) countdown() {
	name, skip := x.declare(fmt.Sprint("DW ", x.IntN(3))), x.Label()
	between := generate.Pick(x.Writer, "NOP", "MOV ["+name+"], DX", "MOV ["+x.declare("DW 0")+"], DX")
	if x.MayCallForMore() && x.Chance(50) {
		between = "CALL " + x.helper(between)
	}
	x.Say("DEC [%s] / %s", name, between)
	x.Say("JE %s / MOV AX, [%s] / SYSCALL PRINT_INT / %[1]s:", skip, name)
}

// loadAhead loads an element before it knows that there is one, and so reads the variable before its array. Beyond, it goes further.
func (x *writer) loadAhead() {
	top, done := x.Label(), x.Label()
	x.Say("INC [%s] / INC [%s]", x.declare("DW 8"), x.declare("DW 9"))
	array := x.declare("DW " + x.Numbers(4, 15))
	tests := []string{"CMP SI, DI / JLE " + done, "CMP AX, -9 / JE " + done}
	first := x.IntN(2)
	x.Say("MOV SI, %s / LEA DI, [SI-%d] / ADD SI, 6 / %s: / MOV AX, [SI-2] / %s / %s", array, 2*x.Beyond(), top, tests[first], tests[1-first])
	x.Say("MOV [SI], AX / SUB SI, 2 / JMP %s / %s: / SYSCALL PRINT_INT / MOV SI, AX / MOV DI, AX", top, done)
}

// twoLoads uses the first of two loads last. Beyond, both fault, and the first must be blamed.
func (x *writer) twoLoads() {
	pointers := x.declare([]string{"DW scratch, scratch", "DW 30000, 31000"}[x.Beyond()])
	x.Say("MOV SI, [%s] / MOV DI, [%[1]s+2] / MOV AX, [SI] / MOV BX, [DI] / INC BX / %s", pointers, generate.Pick(x.Writer, "ADD AX, BX", "NEG AX"))
	x.Say("SYSCALL PRINT_INT / MOV AX, BX / SYSCALL PRINT_INT")
}

// twoCalls uses the results of a function that counts its calls: in one condition, in either order, or around a load of its count.
func (x *writer) twoCalls() {
	count, skip := x.declare(fmt.Sprint("DW ", 1+x.IntN(2))), x.Label()
	call := "CALL " + x.helper("DEC ["+count+"] / MOV AX, ["+count+"]")
	first, second := generate.Pick(x.Writer, call, call, "MOV AX, ["+count+"]"), generate.Pick(x.Writer, call, call, "MOV AX, ["+count+"]")
	switch both := first + " / PUSH AX / " + second + " / POP BX"; x.IntN(3) {
	case 0:
		x.Say("%s / CMP AX, 0 / JE %s / %s / CMP AX, 0 / JE %[2]s", first, skip, second)
	case 1:
		x.Say("%s / CMP %s / J%s %s", both, generate.Pick(x.Writer, "AX, BX", "BX, AX"), x.condition(), skip)
	default:
		x.Say("%s / SUB AX, BX / SYSCALL PRINT_INT", both)
	}
	x.Say("MOV AX, 1 / SYSCALL PRINT_INT / %s: / MOV AX, [%s] / SYSCALL PRINT_INT / MOV BX, AX / CMP AX, 0", skip, count)
}

// characters prints constants, around something that may fault or print.
func (x *writer) characters() {
	if x.Chance(30) { // These are too long to be one string.
		line := x.declare(`DB "` + strings.Repeat("ab", x.Between(40, 70)) + `", 0`)
		for range x.Between(3, 5) {
			x.Say("MOV AX, %s / SYSCALL PRINT_STRING", line)
		}
	}
	between := generate.Pick(x.Writer, "NOP", "SYSCALL PRINT_INT", []string{"MOV DX, [scratch]", "MOV DX, [30000]"}[x.Beyond()])
	x.Say("MOV AX, 'a' / SYSCALL PRINT_CHAR / %s / MOV AX, %d / SYSCALL PRINT_CHAR", between, x.IntN(400))
}

// backwards writes digits from the end of a buffer, which is the start of what follows it.
func (x *writer) backwards() {
	top := x.Label()
	x.declare(fmt.Sprintf("DB %d DUP(32)", 5-3*x.Beyond()))
	end := x.declare("DB 10, 0")
	x.Say("MOV SI, %s / MOV BX, 10 / %s: / DIV BX / ADD DX, 48 / DEC SI / MOV [SI], DL / CMP AX, 0 / JNE %[2]s", end, top)
	x.Say("MOV AX, SI / SYSCALL PRINT_STRING")
}

// variable uses a global by its label, and perhaps by its address, by half, or by an address that no analysis can follow.
func (x *writer) variable() {
	name := x.declare("DW " + x.immediate())
	x.Say("INC [%s] / ADD %s, [%[1]s]", name, x.register())
	switch {
	case x.Beyond() == 1:
		x.Say("MOV AX, %s / MOV BX, [%s] / MUL BX / MOV BX, scratch / SUB AX, BX / ADD BX, AX / MOV [BX], DX", name, x.declare("DW 1"))
	case x.Chance(30):
		x.Say("MOV BX, [%s] / MOV [BX], DX", x.declare("DW "+name))
	case x.Chance(33):
		x.Say("MOV [%s+1], DL", name)
	}
	x.Say("MOV AX, [%s] / SYSCALL PRINT_INT", name)
}

// record reaches fields that have labels of their own from the first.
func (x *writer) record() {
	first, second := x.declare("DW 5"), x.declare("DW 6")
	x.Say("MOV BX, [%s] / MOV [BX+2], DX / MOV AX, [%s] / SYSCALL PRINT_INT", x.declare("DW "+first), second)
}

// text prints a string, which the program may have changed, or which may go on into the next.
func (x *writer) text() {
	text := x.declare(generate.Pick(x.Writer, `DB "ab", 0`, `DB "ab", 0`, `DB "cd"`))
	after := x.declare("DW 0x4100")
	x.Say("%s", generate.Pick(x.Writer, "NOP", "MOV ["+text+"+1], DL", "MOV ["+after+"], DL", "MOV AX, "+text+" / MOV BX, 1 / SYSCALL READ_STRING"))
	x.Say("MOV AX, %s / SYSCALL PRINT_STRING", text)
}

// pushLoop pushes in a loop, perhaps around a call, and pops again.
func (x *writer) pushLoop() {
	up, down := x.Label(), x.Label()
	x.Say("AND DX, 3 / INC DX / MOV CX, DX / %s: / PUSH CX", up)
	if x.MayCallForMore() && x.Chance(50) {
		x.Say("CALL %s", x.helper("PUSH BX / MOV BX, [SP+4] / ADD AX, BX / "+generate.Pick(x.Writer, "NOP", "INC [SP+4]")+" / POP BX"))
	}
	x.Say("LOOP %s / MOV CX, DX / %s: / POP BX / ADD AX, BX / LOOP %[2]s", up, down)
	if x.Beyond() == 1 {
		x.Say("ADD AX, [SP-2]")
	}
	x.Say("SYSCALL PRINT_INT")
}

// helper returns the label of a function with this body.
func (x *writer) helper(body string) string {
	name := x.Label()
	x.Later = append(x.Later, func() { x.Say("%s: / %s / RET", name, body) })
	return name
}

// localBuffer fills a buffer in its frame through a pointer, and reads it. Beyond, it stops short, or goes on into a local.
func (x *writer) localBuffer() {
	fill, again := x.Label(), x.Label()
	count := 6 + x.Beyond()*generate.Pick(x.Writer, -2, 2)
	use := generate.Pick(x.Writer, "LEA AX, [BP-8] / SYSCALL PRINT_STRING", "LEA BX, [BP-8] / MOV AX, [BX+4] / SYSCALL PRINT_INT",
		"LEA BX, [BP-8] / CALL "+x.helper("PUSH SI / MOV AX, [BX+2] / INC [BX+4] / POP SI")+" / SYSCALL PRINT_INT")
	x.Say("CALL %s", x.helper(fmt.Sprintf("PUSH BP / MOV BP, SP / SUB SP, 8 / MOV [BP-2], 2 / %s: / LEA SI, [BP-8] / MOV CX, %d", again, count)+
		fmt.Sprintf(" / %s: / LEA AX, [CX-1] / MOV [SI], AL / INC SI / LOOP %[1]s / %s", fill, use)+
		fmt.Sprintf(" / DEC [BP-2] / JG %s / MOV SP, BP / POP BP", again)))
}

// maybeSet sets a local on one path, and reads it on the same one, or beyond on both.
func (x *writer) maybeSet() {
	unset, unread := x.Label(), x.Label()
	x.Say("CALL %s", x.helper(fmt.Sprintf("SUB SP, 2 / AND DX, 1 / JE %s / MOV [SP], AX / %[1]s: / CMP DX, %d / JL %s / ADD AX, [SP] / %[3]s: / ADD SP, 2",
		unset, 1-x.Beyond(), unread)))
	x.Say("SYSCALL PRINT_INT")
}

// resultSlot leaves room on the stack for a callee's result, which beyond it may not write.
func (x *writer) resultSlot() {
	skip := x.Label()
	callee := x.helper(fmt.Sprintf("AND DX, %d / JNE %s / MOV BX, [SP+2] / MOV [SP+4], BX / %[2]s:", x.Beyond(), skip))
	x.Say("SUB SP, 2 / PUSH %s / CALL %s / ADD SP, 2 / POP AX / SYSCALL PRINT_INT", x.register(), callee)
}

// deepRecursion goes nearly as deep as the heap lets it, or beyond into the heap or the program.
func (x *writer) deepRecursion() {
	name, done := x.Label(), x.Label()
	x.Later = append(x.Later, func() {
		x.Say("%s: / DEC AX / JLE %s / PUSH AX / CALL %[1]s / POP BX / ADD AX, BX / %[2]s: / RET", name, done)
	})
	x.Say("MOV AX, SP / SUB AX, HP / SUB AX, 400 / SYSCALL %s / MOV SI, HP / MOV [SI-2], SI", generate.Pick(x.Writer, "SBRK", "MALLOC"))
	x.Say("MOV AX, %d / CALL %s / ADD AX, [SI-2] / SYSCALL PRINT_INT", 40+x.Beyond()*generate.Pick(x.Writer, 61, 70, 5000), name)
}

// poppedSlot has a callee return the address of its caller's local, or beyond of its own.
func (x *writer) poppedSlot() {
	callee := x.helper(fmt.Sprintf("PUSH AX / LEA BX, [SP+%d] / POP AX", 4-4*x.Beyond()))
	x.Say("PUSH DX / CALL %s / MOV AX, [BX] / POP DX / SYSCALL PRINT_INT", callee)
}
