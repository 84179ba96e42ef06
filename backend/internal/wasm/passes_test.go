package wasm

import (
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var mnemonics = map[string]opcode{
	"nop": nop, "block": block, "loop": loop, "if": ifThen, "end": end, "br": br, "br_if": brIf, "br_table": brTable,
	"call": call, "drop": 0x1A, "get": localGet, "set": localSet, "tee": localTee, "global.get": globalGet, "global.set": globalSet,
	"load": 0x29, "store": i64Store, "i32": i32Const, "i64": i64Const, "eqz": i32Eqz, "sub": i32Sub,
	"add": i64Add, "wrap": i32WrapI64, "extend": i64ExtendI32,
}

// parse reads instructions such as "get:1 br_table:2:3". The numbers of control instructions are labels.
func parse(t *testing.T, text string) (code []instruction) {
	for word := range strings.FieldsSeq(text) {
		parts := strings.Split(word, ":")
		op, known := mnemonics[parts[0]]
		if !known {
			t.Fatalf("unknown instruction %s", word)
		}
		in := plain(op)
		for _, part := range parts[1:] {
			n, err := strconv.ParseInt(part, 0, 64)
			switch layout := op.form().layout; {
			case err != nil:
				t.Fatal(err)
			case layout == labelTable:
				in.table = append(in.table, label(n))
			case layout == oneLabel, layout == blockType, op == end:
				in = labelled(op, label(n))
			default:
				in.arg = n
			}
		}
		code = append(code, in)
	}
	return code
}

func TestPasses(t *testing.T) {
	const (
		head = "loop:1 block:2 block:3 block:4 get:0 br_table:4:3:3:2 end:4 "
		slot = "get:1 extend i64:16 add wrap "
		push = "get:1 i32:8 sub tee:1 global.set:0 get:1 i64:77 store i32:0 "
		same = ""
	)
	outline := func(code []instruction) []instruction { return outlinePushes(code, 9) }
	for _, c := range []struct {
		name          string
		pass          func([]instruction) []instruction
		before, after string
	}{
		{"forward jump", threadJumps,
			head + "i32:2 set:0 br:1 end:3 end:2 end:1 end:0",
			head + "br:3 end:3 end:2 end:1 end:0"},
		{"jump past the table", threadJumps,
			head + "i32:-1 set:0 br:1 end:3 end:2 end:1 end:0",
			head + "br:2 end:3 end:2 end:1 end:0"},
		{"block local as scratch", threadJumps,
			head + "i32:5 set:0 i32:0 get:0 drop drop i32:3 set:0 br:1 end:3 end:2 end:1 end:0",
			head + "i32:5 set:0 i32:0 get:0 drop drop br:2 end:3 end:2 end:1 end:0"},
		{"backward jump", threadJumps, head + "end:3 i32:1 set:0 br:1 end:2 end:1 end:0", same},
		{"block local read later", threadJumps, head + "i32:1 set:0 br:1 end:3 get:0 drop end:2 end:1 end:0", same},
		{"dispatch without a number", threadJumps, head + "i32:1 set:0 br:1 end:3 get:2 br_if:1 end:2 end:1 end:0", same},
		{"no dispatch", threadJumps, "loop:1 i32:1 set:0 br:1 end:1 end:0", same},

		{"if around a branch", tidyBranches, "block:1 nop get:2 eqz eqz if:2 br:1 end:2 end:1", "block:1 get:2 br_if:1 end:1"},
		{"if that leaves itself", tidyBranches, "get:2 eqz if:1 br:1 end:1", same},
		{"negations that make a value", tidyBranches, "get:2 eqz eqz set:3", same},

		{"store to a slot", foldSlots, slot + "get:2 get:3 wrap load:8 add store:4", "get:1 get:2 get:3 wrap load:8 add store:20"},
		{"slot to slot", foldSlots, slot + slot + "load:8 store", "get:1 get:1 load:24 store:16"},
		{"address as a value", foldSlots, "get:2 " + slot + "extend store", same},
		{"address across a call", foldSlots, slot + "call:5 store", same},
		{"slot below the pointer", foldSlots, "get:1 extend i64:-8 add wrap load", same},
		{"offset out of range", foldSlots, slot + "load:0xFFFFFFF8", same},
		{"pointer in another local", foldSlots, "get:2 extend i64:16 add wrap load", same},

		{"direct call", outline, push + "call:5 global.get:0 set:1", "i64:77 get:1 call:9 call:5 global.get:0 set:1"},
		{"call that keeps the local", outline, push + "call:5 get:1 drop", same},
	} {
		t.Run(c.name, func(t *testing.T) {
			if c.after == same {
				c.after = c.before
			}
			before := parse(t, c.before)
			if got, want := c.pass(slices.Clone(before)), parse(t, c.after); !reflect.DeepEqual(got, want) {
				t.Errorf("got  %v\nwant %v", got, want)
			}
		})
	}
}
