package blackbox

import (
	"fmt"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/runtime/blackbox"
)

// traits are the facts about a program that tell its revision.
type traits struct {
	compares, readsEarlyFlag, needsSecond bool
	// strayJump is set if a jump leads to no instruction of the program.
	strayJump bool
}

func (t *traits) note(in *blackbox.Instruction, opts guest.Options) {
	t.compares = t.compares || in.Op == blackbox.CMP
	t.needsSecond = t.needsSecond || in.Since > 1
	for i, kind := range in.Kinds {
		if kind != blackbox.Register {
			continue
		}
		register := int(in.Operands[i])
		onlyWritten := i == 0 && (in.Op == blackbox.MOV || in.Op == blackbox.POP)
		t.readsEarlyFlag = t.readsEarlyFlag || !onlyWritten && register == blackbox.FlagRegister(1, opts.Original)
		t.needsSecond = t.needsSecond || register >= blackbox.NumRegisters(1)
	}
}

// earlyRevision tells revisions 1 and 2 apart, whose encodings are alike.
func (t *traits) earlyRevision() int {
	if t.compares && t.readsEarlyFlag && !t.needsSecond {
		return 1
	}
	return 2
}

// examine decodes a whole binary, and returns its traits or the first place where that fails.
func examine(program *guest.Program, opts guest.Options) (t traits, failure error) {
	size := uint64(len(program.Image.Bytes))
	starts := make([]bool, size+1)
	starts[size] = true
	var targets []uint64
	sweep(&program.Image, func(addr uint64, in *blackbox.Instruction, err error) bool {
		if err != nil {
			failure = fmt.Errorf("%w at offset %d", err, addr)
			return false
		}
		starts[addr] = true
		t.note(in, opts)
		if to, jumps := target(in); jumps {
			targets = append(targets, to)
		}
		return true
	})
	for _, to := range targets {
		t.strayJump = t.strayJump || to > size || !starts[to]
	}
	return t, failure
}
