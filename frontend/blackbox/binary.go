// Package blackbox is the front end for the three revisions of Blackbox:
// assembler, binary reader and writer, disassembler and lifter.
package blackbox

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/runtime/blackbox"
	"github.com/vm2go/vm2go/runtime/engine"
)

// Magic starts every binary but the oldest.
const Magic = "bcx"

// Names lists the revisions' names, from revision 1.
var Names = []string{"blackbox1", "blackbox2", "blackbox3"}

// givenRevision returns the revision that the options name, or 0.
func givenRevision(opts guest.Options) int { return slices.Index(Names, opts.Machine) + 1 }

func newProgram(file string, entry uint64, revision int) *guest.Program {
	return &guest.Program{Machine: Names[revision-1], Image: engine.Image{Bytes: file, Entry: entry, Revision: revision}}
}

// Read reads a binary. Unless the options name the revision, the code must decode as one of the three.
func Read(data []byte, opts guest.Options) (*guest.Program, error) {
	file, revision := string(data), givenRevision(opts)
	switch headed := strings.HasPrefix(file, Magic); {
	case !headed && revision > 1:
		return nil, fmt.Errorf("a %s binary starts with %q, and this one does not", opts.Machine, Magic)
	case !headed:
		program := newProgram(file, 0, 1)
		if _, err := examine(program, opts); err != nil && revision == 0 {
			return nil, fmt.Errorf("no %q header, and not a revision 1 binary without one: %w", Magic, err)
		}
		return program, nil
	case revision == 3:
		return readRevision3(file)
	case revision != 0:
		return newProgram(file, uint64(len(Magic)), revision), nil
	}

	third, err3 := readRevision3(file)
	var found3 traits
	if err3 == nil {
		found3, err3 = examine(third, opts)
	}
	found2, err2 := examine(newProgram(file, uint64(len(Magic)), 2), opts)
	switch {
	// Earlier code can pass for a table's size: MOV R1, 0 reads as 267. The table is then code, not text.
	case err3 == nil && (err2 != nil || !found3.strayJump && (found2.strayJump || isText(file[blackbox.TableStart:third.Image.Entry]))):
		return third, nil
	case err2 == nil:
		return newProgram(file, uint64(len(Magic)), found2.earlyRevision()), nil
	}
	return nil, fmt.Errorf("damaged, or made by a later Blackbox than revision 3 that is not revision 4: as revision 3, %w; as revision 1 or 2, %w", err3, err2)
}

func isText(table string) bool {
	return !strings.ContainsFunc(table, func(r rune) bool { return r < ' ' && !strings.ContainsRune("\x00\t\r\n\x1b", r) })
}

func readRevision3(file string) (*guest.Program, error) {
	if len(file) < blackbox.TableStart {
		return nil, errors.New("the file is truncated inside its header")
	}
	size := uint64(binary.LittleEndian.Uint32([]byte(file[len(Magic):blackbox.TableStart])))
	entry := blackbox.TableStart + size
	switch {
	case entry > uint64(len(file)):
		return nil, fmt.Errorf("the file is truncated: the header promises a string table of %d bytes, and %d follow", size, len(file)-blackbox.TableStart)
	case size > 0 && file[entry-1] != 0:
		return nil, fmt.Errorf("the string table does not end in NUL, at offset %d", entry-1)
	}
	return newProgram(file, entry, 3), nil
}

// Write returns the program's binary.
func Write(program *guest.Program) []byte { return []byte(program.Image.Bytes) }

// sweep visits the code in address order. Where it does not decode, it gives the error and skips a byte.
func sweep(image *engine.Image, visit func(addr uint64, in *blackbox.Instruction, err error) bool) {
	var in blackbox.Instruction
	for addr := image.Entry; addr < uint64(len(image.Bytes)); addr += in.Size {
		err := in.Decode(image.Bytes[addr:], image.Revision)
		if err != nil {
			in = blackbox.Instruction{Size: 1}
		}
		if !visit(addr, &in, err) {
			return
		}
	}
}

// target returns a jump's target.
func target(in *blackbox.Instruction) (addr uint64, jumps bool) {
	if in.Form == nil || len(in.Kinds) == 0 {
		return 0, false
	}
	last := len(in.Kinds) - 1
	return in.Operands[last], in.Kinds[last] == blackbox.Target
}
