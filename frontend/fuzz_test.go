package frontend_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/frontend/guest"
)

// examples returns the example sources in a machine's folder.
func examples(t testing.TB, folder string) (sources [][]byte) {
	paths, err := filepath.Glob(filepath.Join("../testdata/examples", folder, "*.[^c]*"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no examples in %s: %v", folder, err)
	}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		sources = append(sources, data)
	}
	return sources
}

// A tester is a test, a fuzz target or a property test.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
}

func mustLoad(t tester, name string, data []byte, opts guest.Options) *guest.Program {
	t.Helper()
	program, diagnostics := frontend.Load(name, data, opts)
	if program == nil {
		t.Fatalf("%v\nin:\n%.2000s", diagnostics, data)
	}
	return program
}

// codeAndData leaves out X366's header, whose optional fields the assembler always fills in.
func codeAndData(program *guest.Program) string {
	if program.Machine == "x366" {
		return program.Image.Bytes[0x20:]
	}
	return string(frontend.Write(program))
}

// exercise loads a file. If that works, the program must lift to valid IR and survive disassembly.
func exercise(t tester, name string, data []byte, opts guest.Options) {
	program, diagnostics := frontend.Load(name, data, opts)
	if program == nil {
		if !diagnostics.Failed() || diagnostics.Error() == "" {
			t.Fatalf("the file was refused without an error")
		}
		return
	}
	if len(program.Image.Bytes) > 1<<16 {
		return
	}
	if err := frontend.Lift(program, guest.LiftOptions{}).Verify(); err != nil {
		t.Fatalf("%v", err)
	}
	listing := frontend.Disassemble(program)
	again := mustLoad(t, "listing", []byte(listing), guest.Options{Machine: program.Machine})
	if codeAndData(again) != codeAndData(program) {
		t.Fatalf("the disassembly assembles to other bytes:\n%s", listing)
	}
}

func fuzzAssembler(f *testing.F, folder, name, machine string) {
	for _, source := range examples(f, folder) {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source []byte) { exercise(t, name, source, guest.Options{Machine: machine}) })
}

func fuzzReader(f *testing.F, folder, sourceName, name string) {
	for _, source := range examples(f, folder) {
		f.Add(frontend.Write(mustLoad(f, sourceName, source, guest.Options{})))
	}
	if folder == "bof" {
		f.Add(frontend.Write(mustLoad(f, sourceName, []byte(".packed\n.origin 2\nl: mov r1, [r2]\njl $l\ncall r1"), guest.Options{})))
	}
	f.Fuzz(func(t *testing.T, binary []byte) { exercise(t, name, binary, guest.Options{}) })
}

func FuzzX366Assembler(f *testing.F)      { fuzzAssembler(f, "x366", "a.asm", "x366") }
func FuzzBlackboxAssembler(f *testing.F)  { fuzzAssembler(f, "blackbox", "a.bbx", "") }
func FuzzBOFAssembler(f *testing.F)       { fuzzAssembler(f, "bof", "a.asm", "bof") }
func FuzzBlackbox4Assembler(f *testing.F) { fuzzAssembler(f, "blackbox4", "a.bbx", "blackbox4") }
func FuzzBlackbox4Reader(f *testing.F)    { fuzzReader(f, "blackbox4", "a.bbx", "a.bcx") }
func FuzzX366Reader(f *testing.F)         { fuzzReader(f, "x366", "a.asm", "a.bin") }
func FuzzBlackboxReader(f *testing.F)     { fuzzReader(f, "blackbox", "a.bbx", "a.bcx") }
func FuzzBOFReader(f *testing.F)          { fuzzReader(f, "bof", "a.asm", "a.bof") }

func TestEveryPrefixOfABinaryLoadsOrIsRefused(t *testing.T) {
	for folder, names := range map[string][2]string{"x366": {"a.asm", "a.bin"}, "blackbox": {"a.bbx", "a.bcx"}, "bof": {"a.asm", "a.bof"}} {
		for _, source := range examples(t, folder) {
			binary := frontend.Write(mustLoad(t, names[0], source, guest.Options{}))
			for length := 0; length < len(binary); length += 1 + length/256 {
				exercise(t, names[1], binary[:length], guest.Options{})
			}
		}
	}
}
