package watch

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/machine"
	"github.com/vm2go/vm2go/runtime/engine"
)

// Changes is what one instruction has changed.
type Changes struct {
	// Registers holds the new values of those that differ.
	Registers []engine.Register
	Stores    []Store

	before, after []uint64
}

// A Store is bytes that were written at an address, in memory order.
type Store struct {
	Address uint64
	Bytes   []byte
}

// Record calls execute, which executes Next, and notes what that changes. It reuses the room of c.
func (r *Recorder) Record(c *Changes, execute func()) {
	c.before = r.Registers(c.before[:0])
	area := r.Next.Writes
	var canvas []byte
	if r.Next.Draws {
		canvas = r.Read(area.Start, area.End-area.Start)
	}
	execute()
	c.Compare(r, c.before)
	if canvas != nil {
		c.addDifferences(area.Start, canvas, r.Read(area.Start, area.End-area.Start))
	}
}

// Compare notes the registers that differ from some earlier values, and what the last instruction has stored.
func (c *Changes) Compare(r *Recorder, before []uint64) {
	c.after = r.Registers(c.after[:0])
	c.Registers = c.Registers[:0]
	for i, value := range c.after {
		if value != before[i] {
			c.Registers = append(c.Registers, engine.Register{Name: r.Traits.Registers[i], Value: value})
		}
	}
	c.Stores = c.Stores[:0]
	if r.Stored.End > 0 {
		c.Stores = append(c.Stores, Store{Address: r.Stored.Start, Bytes: r.Read(r.Stored.Start, r.Stored.End-r.Stored.Start)})
	}
}

func (c *Changes) addDifferences(addr uint64, before, after []byte) {
	for at := 0; at < len(after); at++ {
		start := at
		for at < len(after) && after[at] != before[at] {
			at++
		}
		if at > start {
			c.Stores = append(c.Stores, Store{Address: addr + uint64(start), Bytes: after[start:at]})
		}
	}
}

// Describe gives changes on one line, as in AX=6 [last]=6.
func (r *Recorder) Describe(c *Changes) string {
	const mostStores = 4
	var items []string
	for _, changed := range c.Registers {
		items = append(items, changed.Name+"="+r.brief(changed.Value, changed.Name == r.Traits.Registers[r.Traits.SP]))
	}
	for i, store := range c.Stores {
		if i == mostStores {
			items = append(items, fmt.Sprintf("and %d more", len(c.Stores)-i))
			break
		}
		items = append(items, "["+r.Address(store.Address)+"]="+r.Contents(store.Bytes, r.Next.Action == machine.Service))
	}
	return strings.Join(items, " ")
}

// brief gives a word in decimal, unless it is an address.
func (r *Recorder) brief(word uint64, isAddress bool) string {
	if isAddress && r.Traits.CellBytes == 1 {
		return fmt.Sprintf("0x%04X", word)
	}
	text := strconv.FormatInt(r.Traits.Signed(word), 10)
	if name, extent, ok := r.Variable(word); ok && extent.Start == word && r.Next.X.Place == machine.Constant && r.Next.X.Value == word && !r.Guest.Notes.Numbers[word] {
		text += "<" + name + ">"
	}
	return text
}

// Contents gives some bytes of memory: as a number if they are no more than a word, and else, or if asked, as text or in hex.
func (r *Recorder) Contents(data []byte, asText bool) string {
	const longest = 32
	if !asText && uint64(len(data)) <= r.Traits.WordCells*r.Traits.CellBytes {
		return strconv.FormatInt(r.Traits.Signed(r.Number(data)), 10)
	}
	more := ""
	if len(data) > longest {
		data, more = data[:longest], "..."
	}
	if text := strings.TrimRight(string(data), "\x00"); text != "" && !slices.ContainsFunc([]byte(text), isOdd) {
		return strconv.QuoteToASCII(text) + more
	}
	return fmt.Sprintf("<% x>%s", data, more)
}

func isOdd(b byte) bool { return b > '~' || b < ' ' && b != '\n' && b != '\t' && b != '\r' }
