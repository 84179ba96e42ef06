package library

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"sort"

	"github.com/vm2go/vm2go/runtime/engine"
)

// A Number is the type of a lean guest's variable, or of an array's elements.
type Number interface {
	int8 | int16 | int32 | int64 | uint8 | uint16 | uint32 | uint64
}

// An Object stands in for the bytes of a variable or an array that is no longer in the guest's memory.
type Object struct {
	engine.Span
	size uint64
	get  func(index uint64) uint64
	set  func(index, n uint64)
}

// Variable returns the object for a variable at an address.
func Variable[T Number](addr uint64, v *T) Object {
	size := uint64(binary.Size(*v))
	return Object{
		Span: engine.Span{Start: addr, End: addr + size}, size: size,
		get: func(uint64) uint64 { return uint64(*v) },
		set: func(_, n uint64) { *v = T(n) },
	}
}

// Array returns the object for an array at an address.
func Array[T Number](addr uint64, elements []T) Object {
	return Object{
		Span: engine.Span{Start: addr, End: addr + uint64(binary.Size(elements))}, size: uint64(binary.Size(elements[0])),
		get: func(i uint64) uint64 { return uint64(elements[i]) },
		set: func(i, n uint64) { elements[i] = T(n) },
	}
}

// find returns the object that holds a byte, the index of its element, and how far the byte is shifted in that.
func (l *Lean) find(addr uint64) (o *Object, index, shift uint64) {
	i := sort.Search(len(l.objects), func(i int) bool { return l.objects[i].End > addr })
	if i == len(l.objects) || l.objects[i].Start > addr {
		return nil, 0, 0
	}
	o = &l.objects[i]
	index, place := (addr-o.Start)/o.size, (addr-o.Start)%o.size
	if l.order == binary.BigEndian {
		place = o.size - 1 - place
	}
	return o, index, 8 * place
}

// check fails for a byte of memory that the translation does not keep, or takes as unchanged.
func (l *Lean) check(addr uint64, store bool) error {
	marks := l.state.Marks()
	if marks == nil {
		return nil
	}
	if _, allowed := marks.Allows(addr, 1, store); allowed {
		return nil
	}
	return fmt.Errorf("%s is code, constant text or a dead part of the stack: emit the package without --lean to reach it",
		l.machine.guest.Image.Symbols.Describe(addr))
}

// ReadAt is [Machine.ReadAt].
func (l *Lean) ReadAt(p []byte, addr int64) (int, error) {
	n, err := l.machine.ReadAt(p, addr)
	for i := range n {
		at := uint64(addr) + uint64(i)
		if o, index, shift := l.find(at); o != nil {
			p[i] = byte(o.get(index) >> shift)
		} else if err := l.check(at, false); err != nil {
			return i, err
		}
	}
	return n, err
}

// WriteAt is [Machine.WriteAt].
func (l *Lean) WriteAt(p []byte, addr int64) (int, error) {
	var old [1]byte
	for i, b := range p {
		at := addr + int64(i)
		if o, index, shift := l.find(uint64(at)); o != nil {
			o.set(index, o.get(index)&^(0xFF<<shift)|uint64(b)<<shift)
			continue
		}
		_, err := l.state.ReadAt(old[:], at)
		if err = cmp.Or(err, l.check(uint64(at), true)); err != nil {
			return i, err
		}
		if _, err := l.state.WriteAt(p[i:i+1], at); err != nil {
			return i, err
		}
	}
	return len(p), nil
}

// Get reads count numbers of the guest's own data.
func Get[T Number](l *Lean, addr uint64, count int) []T {
	numbers := make([]T, count)
	data := make([]byte, binary.Size(numbers))
	_, _ = l.ReadAt(data, int64(addr))           // Data can always be read.
	_, _ = binary.Decode(data, l.order, numbers) // It is just large enough.
	return numbers
}

// Set writes up to most numbers.
func Set[T Number](l *Lean, addr uint64, most int, numbers ...T) error {
	if len(numbers) > most {
		return fmt.Errorf("%s holds %d elements, not %d", l.machine.guest.Image.Symbols.Describe(addr), most, len(numbers))
	}
	_, err := l.WriteAt(Encode(l, numbers), int64(addr))
	return err
}

// Encode returns numbers in the guest's byte order.
func Encode[T Number](l *Lean, numbers []T) []byte {
	data, _ := binary.Append(nil, l.order, numbers) // Numbers have a fixed size.
	return data
}

// Words reads count numbers at any address.
func Words[T Number](l *Lean, addr uint64, count int) ([]T, error) {
	numbers := make([]T, count)
	err := binary.Read(io.NewSectionReader(l, int64(addr), int64(binary.Size(numbers))), l.order, numbers)
	return numbers, err
}

// String reads the text at an address, up to its NUL.
func (l *Lean) String(addr uint64) (string, error) {
	var text []byte
	for b := []byte{0}; ; text = append(text, b[0]) {
		if _, err := l.ReadAt(b, int64(addr)+int64(len(text))); err != nil || b[0] == 0 {
			return string(text), err
		}
	}
}
