package asm

import (
	"fmt"
	"strings"

	"github.com/vm2go/vm2go/runtime/host"
)

// A Listing is a disassembly being written.
type Listing struct{ strings.Builder }

// Linef adds a line at the margin.
func (l *Listing) Linef(format string, args ...any) {
	fmt.Fprintf(l, format+"\n", args...)
}

// Statement adds an indented statement, with its address and a remark as a comment.
func (l *Listing) Statement(text string, addr uint64, remark string) {
	l.Linef("    %-32s ; 0x%04X%s", text, addr, strings.TrimRight(" "+host.Printable(remark), " "))
}

// ByteList returns bytes as numbers with commas between.
func ByteList(data string) string {
	numbers := make([]string, len(data))
	for i := range len(data) {
		numbers[i] = fmt.Sprintf("0x%02X", data[i])
	}
	return strings.Join(numbers, ", ")
}

var quoter = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\t", `\t`, "\x00", `\0`)

// DataItems returns the operands for one data directive, in a dialect with
// escapes, and how many bytes of data they cover. Text is kept as a string.
func DataItems(data string) (items string, length int) {
	const shortestText, longestText, row = 4, 60, 8
	textLength := func(data string) (n int) {
		for n < min(len(data), longestText) && (data[n] >= ' ' && data[n] <= '~' || data[n] == '\n' || data[n] == '\t') {
			n++
		}
		return n
	}
	if length = textLength(data); length >= shortestText {
		if length < len(data) && data[length] == 0 {
			length++
		}
		return `"` + quoter.Replace(data[:length]) + `"`, length
	}
	for length = 1; length < min(len(data), row) && textLength(data[length:]) < shortestText; {
		length++
	}
	return ByteList(data[:length]), length
}
