// Package memory gives translated code its view of guest memory.
//
// In an optimised module the view is unchecked: every access follows a guard or
// a proof that its address is valid, so a second check by Go would only cost
// time. In a plain module, or under the build tag plain, it is an ordinary slice,
// as it always is for the interpreters.
//
// Unchecked loads and stores stay below the cost of 20 at which Go still inlines
// a call inside a very large function.
package memory

import "slices"

// Repeat fills some cells with the first period of them.
func Repeat[T comparable](cells []T, period uint64) {
	// Doubling stops at a size whose source stays in the first-level cache.
	const chunk = 4096
	var zero T
	if !slices.ContainsFunc(cells[:period], func(cell T) bool { return cell != zero }) {
		clear(cells)
		return
	}
	for done := int(period); done < len(cells); {
		done += copy(cells[done:], cells[:min(done, chunk)])
	}
}

// Repeat fills size bytes with the first period bytes among them.
func (m Bytes) Repeat(addr, size, period uint64) { Repeat(m.span(addr, size), period) }

// Repeat is like [Bytes.Repeat].
func (m Slots) Repeat(index, count, period uint64) { Repeat(m.span(index, count), period) }

// Move copies size bytes. The spans may overlap.
func (m Bytes) Move(dst, src, size uint64) { copy(m.span(dst, size), m.span(src, size)) }
