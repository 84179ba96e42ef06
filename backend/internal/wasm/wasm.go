// Package wasm makes the WebAssembly modules that Go's linker writes smaller,
// without changing what they do.
//
// WebAssembly has no goto and no stack that a collector can walk, so Go builds
// both in every function. A function keeps the stack pointer in global 0, with a
// copy in local 1. Its body is a loop around a br_table, which picks the next
// basic block by local 0. The passes take out most of what that costs:
//
//	threadJumps     a forward jump goes straight to its block
//	tidyBranches    an if around a branch becomes br_if
//	foldSlots       a stack slot's address becomes the offset of its load or store
//	outlinePushes   one function pushes the return addresses, except in hot code
//	packData        the data is compressed, and a start function unpacks it
//
// Each pass checks the shape that it relies on. So what another version of Go
// writes differently stays as it is: larger, but right.
package wasm

import (
	"bytes"
	"errors"
	"slices"
	"sync"
)

// Go's convention for the locals and the global that every function uses.
const (
	localBlock = 0
	localSP    = 1
	globalSP   = 0
)

var prologue = []instruction{with(globalGet, globalSP), with(localSet, localSP)}

// mark is the first section of a module that Shrink has written.
var mark = customSection("vm2go")

// Shrink returns a smaller module, without function names. Hot is given those
// names, and says which functions may not trade speed for size.
func Shrink(linked []byte, hot func(name string) bool) ([]byte, error) {
	m, err := decodeModule(linked)
	if errors.Is(err, errUnfamiliar) {
		return linked, nil
	}
	if err != nil {
		return nil, err
	}
	push := sync.OnceValue(func() int64 { return m.addFunction(pushType, pushFunction()) })
	for i, f := range m.functions {
		if !f.followsGo() {
			continue
		}
		f.code = foldSlots(tidyBranches(threadJumps(f.code)))
		if !hot(m.names[m.imported+i]) {
			f.code = outlinePushes(f.code, push())
		}
	}
	if err := m.packData(); err != nil {
		return nil, err
	}
	m.sections = slices.Insert(m.sections, 0, mark)
	return m.encode(), nil
}

// IsShrunk reports whether a file came from [Shrink].
func IsShrunk(file []byte) bool { return bytes.HasPrefix(file, mark.appendTo([]byte(header))) }
