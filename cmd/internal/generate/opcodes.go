package generate

import (
	"strings"

	"github.com/vm2go/vm2go/runtime/blackbox"
	"github.com/vm2go/vm2go/runtime/bof"
	"github.com/vm2go/vm2go/runtime/x366"
)

// Opcodes returns the opcodes that a machine has, which its programs should cover.
func Opcodes(machineName string) (opcodes []byte) {
	for _, form := range x366.Forms {
		if machineName == "x366" {
			opcodes = append(opcodes, form.Opcode)
		}
	}
	for _, form := range bof.Forms {
		if machineName == "bof" {
			opcodes = append(opcodes, form.Opcode)
		}
	}
	for _, form := range blackbox.Forms {
		if form.Since <= blackboxRevision(machineName) {
			opcodes = append(opcodes, form.Opcode)
		}
	}
	return opcodes
}

// blackboxRevision returns 0 for another machine.
func blackboxRevision(machineName string) int {
	if digit, isBlackbox := strings.CutPrefix(machineName, "blackbox"); isBlackbox {
		return int(digit[0] - '0')
	}
	return 0
}
