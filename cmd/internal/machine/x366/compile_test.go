package x366_test

import (
	"flag"
	"strings"
	"testing"

	"github.com/vm2go/vm2go/cmd/internal/compare/check"
	"github.com/vm2go/vm2go/cmd/internal/machine/x366"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/frontend/guest"
)

var cPrograms = flag.Uint64("programs", 200, "how many C-- programs to generate")

func TestCompiledProgramsMeanWhatTheirTreesDo(t *testing.T) {
	tooLarge := uint64(0)
	for seed := range *cPrograms {
		source, want, faults := x366.CProgram(seed)
		g, diagnostics := driver.Parse("program.c", []byte(source), guest.Options{MaxSteps: 50_000_000})
		if g == nil && strings.Contains(diagnostics.Format(false), "too large") {
			tooLarge++
			continue
		} else if g == nil {
			t.Fatalf("seed %d: %s\n%s", seed, diagnostics.Format(false), source)
		}
		got, err := (&check.Case{Guest: g}).Interpret(t.Context(), g.Interpreter(nil))
		if err != nil {
			t.Fatal(err)
		}
		if string(got.Output()) != want || (got.Status != 0) != faults {
			t.Fatalf("seed %d: printed %q and ended with %q; want %q, fault %v\n%s", seed, got.Output(), got.Ending, want, faults, source)
		}
		if _, diagnostics := frontend.Load("program.asm", []byte(g.Compiled.Assembly), guest.Options{Portable: true}); len(diagnostics) > 0 {
			t.Fatalf("seed %d: its assembly is not portable: %s", seed, diagnostics.Format(false))
		}
	}
	if t.Logf("%d were too large for the machine", tooLarge); tooLarge*50 > *cPrograms {
		t.Fail()
	}
}

func FuzzCompiler(f *testing.F) {
	for seed := range uint64(8) {
		source, _, _ := x366.CProgram(seed)
		f.Add(source[:min(len(source), 100<<seed)])
	}
	for _, source := range []string{
		"int main() { return " + strings.Repeat("(", 5000), "int main() " + strings.Repeat("{", 5000),
		"int main() { return " + strings.Repeat("1+", 5000) + "1; }", "int main() { " + strings.Repeat("if (1) ", 5000),
		"#include <stdio.h>\nint main(void) { for (int i = 0; i < 3; i++) printf(\"%d\", i); /* no */ }",
		"char s[] = \"a\\n\"; int a[] = {1, f(2)}; int f(int x) { return &s[x] - s; } print_int(1); int main(char *p) { exit(); }",
	} {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		program, diagnostics := frontend.Load("program.c", []byte(source), guest.Options{})
		if program == nil && len(diagnostics) == 0 {
			t.Error("it was refused without a reason")
		}
	})
}
