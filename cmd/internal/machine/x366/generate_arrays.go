package x366

import (
	"fmt"

	"github.com/vm2go/vm2go/cmd/internal/machine/generate"
)

// unknown returns the address of a word that holds n, which the optimiser does not look into.
func (x *writer) unknown(n int) string { return "[" + x.declare(fmt.Sprint("DW ", n)) + "]" }

// printSum prints a checksum of some bytes or words.
func (x *writer) printSum(array string, count, size int) {
	top := x.Label()
	x.Say("MOV SI, %s / MOV CX, %d / MOV AX, 0 / %s: / MOV %s, [SI]", array, count, top, []string{1: "DL", 2: "DX"}[size])
	x.Say("SHL AX, 1 / ADD AX, DX / ADD SI, %d / LOOP %s / SYSCALL PRINT_INT", size, top)
}

// fillArray fills part of an array, up or down, for a count that is known or not. Beyond, it runs off an end.
func (x *writer) fillArray() {
	length, size, top := x.Between(10, 14), x.Between(1, 2), x.Label()
	before := x.declare("DW 55")
	array := x.declare([]string{1: "DB ", 2: "DW "}[size] + fmt.Sprintf("%d DUP(7)", length))
	after := x.declare("DW 77")
	first, step := x.IntN(2), size
	count := length - first + x.Beyond()*generate.Pick(x.Writer, 1, 2, 2, 5)
	if x.Chance(30) {
		first, step = length-1-first, -size
	}
	rounds := generate.Pick(x.Writer, fmt.Sprint(count), x.unknown(count))
	x.Say("MOV SI, %s / ADD SI, %d / MOV CX, %s / %s: / MOV [SI], %s", array, first*size, rounds, top, []string{1: "DL", 2: "DX"}[size])
	x.Say("ADD SI, %d / LOOP %s / MOV AX, [%s] / ADD AX, [%s] / SYSCALL PRINT_INT", step, top, before, after)
	x.printSum(array, length, size)
}

// copyArray copies part of an array to another, or along itself, up or down. Beyond, one side runs off an end.
func (x *writer) copyArray() {
	length, size, top := x.Between(12, 16), x.Between(1, 2), x.Label()
	x.Say("INC [%s]", x.declare("DW 55"))
	definition := []string{1: "DB ", 2: "DW "}[size]
	from := x.declare(definition + x.Numbers(length, 7))
	x.Say("INC [%s]", x.declare("DW 66"))
	to := generate.Pick(x.Writer, from, x.declare(definition+fmt.Sprintf("%d DUP(7)", length)))
	x.Say("INC [%s]", x.declare("DW 77"))
	source, target, step := x.IntN(3), x.IntN(3), size
	count := length - max(source, target) + x.Beyond()*generate.Pick(x.Writer, 1, 3, 4)
	if x.Chance(30) {
		source, target, step = length-1-source, length-1-target, -size
	}
	x.Say("MOV SI, %s / ADD SI, %d / MOV DI, %s / ADD DI, %d", from, source*size, to, target*size)
	x.Say("MOV CX, %s / %s:", generate.Pick(x.Writer, fmt.Sprint(count), x.unknown(count)), top)
	x.Say("MOV %s, [SI] / MOV [DI], %[1]s / ADD SI, %d / ADD DI, %[2]d / LOOP %s / MOV DI, DX", []string{1: "DL", 2: "DX"}[size], step, top)
	x.printSum(to, length, size)
}

// keptBuffer sweeps over data that stays in memory, since it is used as bytes and as words. Beyond,
// the sweep goes on into a variable or a constant text.
func (x *writer) keptBuffer() {
	const length = 24
	top := x.Label()
	before := x.declare("DW 55")
	buffer := x.declare(fmt.Sprintf("DB 1, 2, 3, %d DUP(4)", length-3))
	after, use := x.declare("DW 77"), "MOV AX, [%s] / SYSCALL PRINT_INT"
	if x.Chance(40) {
		x.data[len(x.data)-1], use = after+`: / DB "text", 0`, "MOV AX, %s / SYSCALL PRINT_STRING"
	}
	x.Say("INC [%s] / MOV [%s+3], AX / MOV [%[2]s+2], DL", before, buffer)
	size := x.Between(1, 2)
	value := []string{1: "DL", 2: "DX"}[size]
	count := (length-2)/size + x.Beyond()*generate.Pick(x.Writer, 1, 2, 3)
	body := generate.Pick(x.Writer, "MOV [SI+2], %s", "MOV %s, [SI+2] / MOV [SI], %[1]s", "MOV %s, [SI] / MOV [SI+2], %[1]s",
		"MOV %s, [SI+2] / ADD DX, ["+buffer+"] / MOV ["+buffer+"], DX", "MOV %s, [SI+2] / ADD AX, DX")
	x.Say("MOV SI, %s / MOV CX, %s / %s:", buffer, generate.Pick(x.Writer, fmt.Sprint(count), x.unknown(count)), top)
	x.Say(body, value)
	x.Say("ADD SI, %d / LOOP %s / SYSCALL PRINT_INT / "+use, size, top, after)
	x.printSum(buffer, length, 1)
}

// slice passes parts of an array to a function that walks them. Beyond, a part starts inside an element, or the pointer goes round.
func (x *writer) slice() {
	top := x.Label()
	array := x.declare("DW " + x.Numbers(8, 16))
	step := 2 + x.Beyond()*generate.Pick(x.Writer, 1, 0x7FFE, 0x8000)
	end := generate.Pick(x.Writer, "LOOP %s", "CMP BX, DI / JNE %s", "CMP BX, DI / JL %s")
	walk := x.helper(fmt.Sprintf("LEA DI, [BX+6] / MOV CX, 3 / %s: / ADD AX, [BX] / MOV [BX], AX / ADD BX, %d / "+end, top, step, top))
	for range 2 {
		x.Say("MOV BX, %s / AND BX, %d / %s", x.register(), 6+x.Beyond(), generate.Pick(x.Writer, "NOP", "AND BX, 3 / SHL BX, 1", "MOV BX, 4"))
		x.Say("MOV SI, %s / ADD BX, SI / CALL %s / SUB BX, SI / ADD AX, BX / SYSCALL PRINT_INT", array, walk)
	}
}

// twoArrays passes one function different arrays, whole and in part. It may pass them on to itself, the other way round.
func (x *writer) twoArrays() {
	name, done := x.Label(), x.Label()
	arrays := []string{x.declare("DW " + x.Numbers(6, 16)), x.declare("DW " + x.Numbers(6, 16))}
	again := generate.Pick(x.Writer, "NOP", "PUSH SI / MOV SI, DI / POP DI", "ADD SI, 2", "MOV DI, "+arrays[0])
	x.Later = append(x.Later, func() {
		x.Say("%s: / ADD AX, [SI] / MOV [DI+2], AX / DEC CX / JE %s / %s / CALL %[1]s / INC AX / %[2]s: / RET", name, done, again)
	})
	for range 3 {
		x.Say("MOV SI, %s / MOV DI, %s / %s", generate.Pick(x.Writer, arrays...), generate.Pick(x.Writer, arrays...),
			generate.Pick(x.Writer, "NOP", "NOP", "ADD SI, 2", "ADD DI, 4", "ADD DI, "+x.unknown(2+8*x.Beyond())))
		x.Say("MOV CX, 3 / CALL %s / SYSCALL PRINT_INT / MOV DI, AX", name)
	}
	x.printSum(arrays[0], 6, 2)
}

// smallArguments calls a function with numbers that are known to be small. It tests them, and may call itself with larger ones.
func (x *writer) smallArguments() {
	name, small := x.Label(), x.Label()
	again := generate.Pick(x.Writer, "NOP", "CALL "+name, "CALL "+x.helper("CALL "+name+" / INC AX"))
	x.Later = append(x.Later, func() {
		x.Say("%s: / CMP AX, 8 / JL %s / SYSCALL PRINT_INT / RET / %[2]s: / ADD AX, 5 / %s / SYSCALL PRINT_INT / RET", name, small, again)
	})
	for range 2 {
		x.Say("MOV AX, %s / AND AX, %d / CALL %s", x.register(), generate.Pick(x.Writer, 3, 7, 7, 15), name)
	}
}

// signedDivision divides as a compiler would, by way of the magnitudes. Often one step goes by another sign, or another test.
func (x *writer) signedDivision() {
	const steps = 4
	odd, step := x.IntN(steps+2), 0
	usually := func(right string, wrong ...string) string {
		step++
		if step == odd {
			return generate.Pick(x.Writer, wrong...)
		}
		return right
	}
	negateIf := func(register, tested string) {
		jump := "JGE"
		if x.Chance(5) {
			jump = generate.Pick(x.Writer, "JG", "JL")
		}
		x.Say("CMP %s, 0 / %s %s / NEG %s / %[3]s:", tested, jump, x.Label(), register)
	}
	dividend := generate.Pick(x.Writer, x.Number(16), -30000, -30000, 30000, -32768)
	divisor := generate.Pick(x.Writer, x.Number(16)|1, -7, -7, 7, -1, int64(1-x.Beyond()))
	x.Say("MOV SI, %s / MOV DI, %s", x.unknown(int(dividend)), x.unknown(int(divisor)))
	x.Say("MOV AX, SI / MOV BX, DI / MOV CX, SI / %s CX, DI", usually("XOR", "OR", "AND"))
	negateIf("AX", usually("SI", "DI", "CX"))
	sign := "CX"
	if x.Chance(65) {
		negateIf("BX", usually("DI", "SI", "CX"))
	} else {
		sign = "SI"
		x.Say("MOV BX, %d", generate.Pick(x.Writer, 1, 2, 7, 16, -3, 0x4000, 0x8000))
	}
	x.Say("DIV BX")
	if x.Chance(40) {
		sign = "SI"
		x.Say("MOV AX, DX")
	}
	negateIf("AX", usually(sign, "SI", "DI", "CX"))
	x.Say("SYSCALL PRINT_INT")
}
