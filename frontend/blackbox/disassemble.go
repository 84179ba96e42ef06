package blackbox

import (
	"fmt"
	"strings"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/blackbox"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
)

type disassembler struct {
	asm.Listing
	image *engine.Image
	names map[blackbox.Kind]map[uint64]string
}

// Disassemble returns source that assembles to the same bytes.
func Disassemble(program *guest.Program) string {
	d := &disassembler{image: &program.Image, names: map[blackbox.Kind]map[uint64]string{blackbox.Target: {}, blackbox.StringName: {}}}
	d.Linef("; %s", program.Machine)
	switch {
	case d.image.Entry == 0:
		d.Linef("$headerless")
	case d.image.Revision == 3:
		d.strings()
		d.Linef("$main")
	case d.image.Entry == uint64(len(d.image.Bytes)):
		d.Linef("$bytes") // A source of only a comment would be refused as empty.
	}
	d.nameTargets()
	sweep(d.image, func(addr uint64, in *blackbox.Instruction, err error) bool {
		d.label(addr)
		raw := d.image.Bytes[addr:][:in.Size]
		switch {
		case err != nil:
			d.Statement("$bytes "+asm.ByteList(raw), addr, err.Error())
		case !quotable(in.Text):
			d.Statement("$bytes "+asm.ByteList(raw), addr, in.Format(d.name))
		default:
			d.Statement(in.Format(d.name), addr, "")
		}
		return true
	})
	d.label(uint64(len(d.image.Bytes)))
	return d.String()
}

// quotable reports whether text can stand in quotes, where there are no escapes.
func quotable(text string) bool { return host.Printable(text) == text && !strings.Contains(text, `"`) }

func (d *disassembler) name(kind blackbox.Kind, value uint64) string { return d.names[kind][value] }

func (d *disassembler) label(addr uint64) {
	if name := d.name(blackbox.Target, addr); name != "" {
		d.Linef(".%s:", name)
	}
}

func (d *disassembler) strings() {
	table := d.image.Bytes[blackbox.TableStart:d.image.Entry]
	if table != "" {
		d.Linef("$string")
	}
	for offset := uint64(0); offset < uint64(len(table)); {
		text, _, _ := strings.Cut(table[offset:], "\x00")
		if quotable(text) {
			name := fmt.Sprintf("$text_%d", offset)
			d.names[blackbox.StringName][offset] = name
			d.Statement(fmt.Sprintf(`STR %s, "%s"`, name, text), blackbox.TableStart+offset, "")
		} else {
			d.Statement("$bytes "+asm.ByteList(text+"\x00"), blackbox.TableStart+offset, text)
		}
		offset += uint64(len(text)) + 1
	}
}

// nameTargets labels the jump targets that start an instruction. Others stay numbers.
func (d *disassembler) nameTargets() {
	starts := map[uint64]bool{uint64(len(d.image.Bytes)): true}
	var targets []uint64
	sweep(d.image, func(addr uint64, in *blackbox.Instruction, _ error) bool {
		starts[addr] = true
		if to, jumps := target(in); jumps {
			targets = append(targets, to)
		}
		return true
	})
	for _, to := range targets {
		if starts[to] {
			d.names[blackbox.Target][to] = fmt.Sprintf("at_%04X", to)
		}
	}
}
