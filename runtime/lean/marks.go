package lean

import (
	"fmt"
	"slices"

	"github.com/vm2go/vm2go/runtime/engine"
)

// A byte's mark has a bit for each kind of access that ends the run. Ordinary memory has none.
const (
	// NoLoad marks a byte that does not hold what the guest's would. A store may clear it.
	NoLoad = 1 << iota
	// NoStore marks one that must not change, or whose value is now held elsewhere.
	NoStore
	// NoByteStore marks one that only a wider store may change.
	NoByteStore

	dropped = NoLoad | NoStore
)

// Marks holds a mark for each byte of memory, as far as any differs from ordinary memory.
type Marks struct {
	// floor is the lowest byte that any frame has covered. Those above it are dropped, unless a frame has claimed them.
	floor  uint64
	bytes  []byte
	layout *Layout
	// Spoilt, unless it is empty, says why the program cannot even start.
	Spoilt Dropped
}

// Prepare marks some bytes, which are all zero, as a layout says. It has a machine report what its syscalls touch.
func (k *Marks) Prepare(bytes []byte, layout *Layout, core *engine.Core) {
	*k = Marks{bytes: bytes, layout: layout, floor: layout.Stack.End}
	k.Add(NoStore, layout.Code...)
	k.Add(NoStore, layout.Constant...)
	k.Add(dropped, layout.Objects...)
	k.deepen(layout.Deepest)
	core.OnRead = func(addr, size uint64) { k.use(addr, size, false) }
	core.OnStore = func(addr, size uint64) { k.use(addr, size, true) }
}

// Add marks some spans.
func (k *Marks) Add(mark byte, spans ...engine.Span) {
	for _, span := range spans {
		for at := span.Start; at < span.End; at++ {
			k.bytes[at] |= mark
		}
	}
}

// Forbid marks addresses where there is no memory.
func (k *Marks) Forbid(spans ...engine.Span) { k.Add(dropped, spans...) }

// Allows reports whether some bytes can be loaded, or stored to. It returns the first that cannot.
func (k *Marks) Allows(addr, size uint64, store bool) (forbidden uint64, ok bool) {
	for at := addr; at-addr < size && at < uint64(len(k.bytes)); at++ {
		if mark := k.bytes[at]; store && mark&NoStore != 0 || !store && mark&NoLoad != 0 {
			return at, false
		}
	}
	return 0, true
}

// use checks what a syscall reads or has written.
func (k *Marks) use(addr, size uint64, store bool) {
	if at, ok := k.Allows(addr, size, store); !ok {
		panic(Access{Addr: at, Size: 1, Store: store})
	}
	for at := addr; store && at-addr < size && at < uint64(len(k.bytes)); at++ {
		k.bytes[at] &^= NoLoad
	}
}

// explain says in the guest's terms why an access that does not fault cannot be made.
func (k *Marks) explain(a Access, image *engine.Image) string {
	at, allowed := k.Allows(a.Addr, uint64(a.Size), a.Store)
	within := func(s engine.Span) bool { return s.Start <= at && at < s.End }
	switch {
	case allowed:
		return "a pointer leaves the memory that it started in"
	case slices.ContainsFunc(k.layout.Objects, within):
		return "a pointer reaches " + image.Symbols.Describe(at) + ", which seemed to be used only by its own label"
	case slices.ContainsFunc(k.layout.Constant, within):
		return "it changes " + image.Symbols.Describe(at) + ", which seemed to be constant text"
	case !within(k.layout.Stack):
		return "it changes the program's own code, at " + image.Symbols.Describe(at)
	case k.bytes[at]&NoStore == 0:
		return "it reads a place on the stack that nothing has written, and so what an earlier call left there"
	}
	return fmt.Sprintf("a pointer reaches the stack at 0x%04X, where there is a slot that has been popped, or a local that it does not point to", at)
}
