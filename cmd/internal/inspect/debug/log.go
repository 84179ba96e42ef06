package debug

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/vm2go/vm2go/cmd/internal/inspect/watch"
)

// An externalLog holds what each instruction that read input or used a file has done, so that it
// need not be executed again. An entry is numbers: its key, each register that it changed, and its store.
type externalLog struct {
	data []byte
	// at is where the next entry is read, or written if that is the end.
	at      int
	changes watch.Changes
}

// keyOf sums up which instruction is next, and what it is asked. After a change by the user, a run may part from its log.
func keyOf(r *watch.Recorder) uint64 {
	key := r.Next.Address
	for left := r.Next.Arguments; left != 0; left &= left - 1 {
		key = key*65599 + r.Register(int8(bits.TrailingZeros16(left)))
	}
	return key
}

func (l *externalLog) put(numbers ...uint64) {
	for _, n := range numbers {
		l.data = binary.AppendUvarint(l.data, n)
	}
}

func (l *externalLog) get() uint64 {
	n, size := binary.Uvarint(l.data[l.at:])
	l.at += size
	return n
}

// execute executes an external instruction, or does what it did before.
func (l *externalLog) execute(r *watch.Recorder) {
	key := keyOf(r)
	if start := l.at; start < len(l.data) && r.Core.StepsLeft > 0 {
		switch l.get() {
		case key:
			l.replay(r)
			return
		case ^key:
			r.Execute()
			return
		}
		l.at = start
		l.data = l.data[:start]
	}
	if r.Record(&l.changes, r.Execute); r.Core.Ended() {
		return
	}
	if r.Core.PC != r.Next.Next {
		l.put(^key) // It has failed, and gone to a handler. Doing that again does no harm.
		l.at = len(l.data)
		return
	}
	l.put(key, uint64(len(l.changes.Registers)))
	for _, changed := range l.changes.Registers {
		l.put(uint64(slices.Index(r.Traits.Registers, changed.Name)), changed.Value)
	}
	l.put(uint64(len(l.changes.Stores)))
	for _, store := range l.changes.Stores {
		l.put(store.Address, uint64(len(store.Bytes)))
		l.data = append(l.data, store.Bytes...)
	}
	l.at = len(l.data)
}

func (l *externalLog) replay(r *watch.Recorder) {
	r.Skip()
	for range l.get() {
		r.Machine.SetRegister(r.Traits.Registers[l.get()], l.get())
	}
	for range l.get() {
		addr, size := l.get(), int(l.get())
		_, _ = r.Machine.WriteAt(l.data[l.at:l.at+size], int64(addr)) // It was written there before.
		l.at += size
	}
}
