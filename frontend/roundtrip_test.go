package frontend_test

import (
	"bytes"
	"encoding/binary"
	"flag"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/runtime/blackbox"
	"github.com/vm2go/vm2go/runtime/bof"
	"github.com/vm2go/vm2go/runtime/x366"
)

func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

var x366Instructions = rapid.Custom(func(t *rapid.T) x366.Instruction {
	in := x366.Instruction{Form: &x366.Forms[rapid.IntRange(0, len(x366.Forms)-1).Draw(t, "form")]}
	register := func() uint8 { return rapid.Uint8Max(x366.HP).Draw(t, "register") }
	for i, field := range in.Fields {
		o := &in.Operands[i]
		switch o.Kind = field.Kind; o.Kind {
		case x366.Register, x366.ByteRegister, x366.Indirect:
			o.Reg = register()
		case x366.Word, x366.Target, x366.Absolute:
			o.Value = rapid.Uint16().Draw(t, "word")
		case x366.Relative:
			o.Reg, o.Value = register(), uint16(rapid.Int8().Draw(t, "offset"))
		case x366.Indexed:
			o.Reg, o.Index = register(), register()
		default:
			o.Value = uint16(rapid.Byte().Draw(t, "byte"))
		}
	}
	return in
})

func TestX366RoundTrips(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		file := make([]byte, x366.CodeStart)
		copy(file, "Go Cats!\x00\x04")
		for _, in := range rapid.SliceOfN(x366Instructions, 1, 30).Draw(r, "code") {
			var decoded x366.Instruction
			if err := decoded.Decode(in.Append(nil)); err != nil || decoded != in {
				r.Fatalf("%+v decodes as %+v, %v", in, decoded, err)
			}
			file = in.Append(file)
		}
		binary.BigEndian.PutUint16(file[x366.CodeEndAt:], uint16(len(file)))
		file = append(file, rapid.SliceOf(rapid.Byte()).Draw(r, "data")...)
		survives(r, "a.bin", file, guest.Options{})
	})
}

func TestBlackboxRoundTrips(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		revision := rapid.IntRange(1, 3).Draw(r, "revision")
		forms := slices.DeleteFunc(slices.Clone(blackbox.Forms), func(f blackbox.Form) bool { return f.Since > revision })
		file := []byte([...]string{1: "bcx", 2: "bcx", 3: "bcx\x03\x00\x00\x00\"a\x00"}[revision])
		for range rapid.IntRange(1, 30).Draw(r, "length") {
			form := rapid.SampledFrom(forms).Draw(r, "form")
			in := blackbox.Instruction{Form: &form}
			for i, kind := range in.Kinds {
				bounds, small := map[blackbox.Kind][2]uint64{
					blackbox.Register: {0, 32}, blackbox.Descriptor: {0, 98}, blackbox.Char: {0, 255}, blackbox.Stream: {1, 2}, blackbox.Mode: {0, 2},
				}[kind]
				switch {
				case small:
					in.Operands[i] = rapid.Uint64Range(bounds[0], bounds[1]).Draw(r, "byte")
				case kind == blackbox.Text:
					in.Text = rapid.StringN(0, 20, 255).Draw(r, "text")
				case kind == blackbox.Immediate:
					in.Operands[i] = uint64(rapid.Int32().Draw(r, "immediate"))
				default:
					in.Operands[i] = uint64(rapid.Uint32().Draw(r, "count"))
				}
			}
			var decoded blackbox.Instruction
			err := decoded.Decode(string(in.Append(nil, revision)), revision)
			if err != nil || decoded.Opcode != in.Opcode || decoded.Operands != in.Operands || decoded.Text != in.Text {
				r.Fatalf("%+v decodes as %+v, %v", in, decoded, err)
			}
			file = in.Append(file, revision)
		}
		survives(r, "a.bcx", file, guest.Options{Machine: "blackbox" + string(rune('0'+revision))})
	})
}

func TestBOFRoundTrips(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		layout := rapid.SampledFrom([]int{bof.Padded, bof.Packed}).Draw(r, "layout")
		var code []byte
		for range rapid.IntRange(1, 30).Draw(r, "length") {
			in := bof.Instruction{Form: &bof.Forms[rapid.IntRange(0, len(bof.Forms)-1).Draw(r, "form")]}
			for i, kind := range in.Kinds {
				switch o := &in.Operands[i]; {
				case kind == bof.Byte:
					o.Value = uint64(rapid.Byte().Draw(r, "count"))
				case kind == bof.Quad, kind == bof.Target && rapid.Bool().Draw(r, "direct"):
					o.Value = rapid.Uint64().Draw(r, "number")
				default:
					if o.Reg = rapid.Uint8Range(1, bof.PC).Draw(r, "register"); kind == bof.Memory && layout == bof.Padded {
						o.Value = uint64(rapid.Int32().Draw(r, "displacement"))
					}
				}
			}
			var decoded bof.Instruction
			if err := decoded.Decode(in.Append(nil, layout), layout); err != nil || decoded.Form != in.Form || decoded.Operands != in.Operands {
				r.Fatalf("%+v decodes as %+v, %v", in, decoded, err)
			}
			code = in.Append(code, layout)
		}
		size, padding := map[int]int{bof.Padded: 24, bof.Packed: 17}[layout], bytes.Repeat([]byte{0}, bof.Packed-layout)
		file := binary.LittleEndian.AppendUint32(append([]byte("GFOB\x01"), bytes.Repeat(padding, 3)...), uint32(size+len(code)))
		file = binary.LittleEndian.AppendUint64(append(file, bytes.Repeat(padding, 4)...), uint64(size))
		survives(r, "a.bof", append(file, code...), guest.Options{})
	})
}

// survives checks that a binary is accepted, and that its disassembly assembles back to it.
func survives(t tester, name string, file []byte, opts guest.Options) {
	mustLoad(t, name, file, opts)
	exercise(t, name, file, opts)
}
