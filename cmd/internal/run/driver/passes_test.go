package driver

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"
	"github.com/vm2go/vm2go/cmd/internal/machine/all"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/ir/opt"
	"golang.org/x/tools/txtar"
)

var update = flag.Bool("update", false, "rewrite the expected IR")

func lift(t *testing.T, name string, source []byte, opts guest.Options, lean bool) *ir.Program {
	g, diagnostics := Parse(name, source, opts)
	if g == nil {
		t.Fatal(diagnostics)
	}
	return frontend.Lift(g.Program, guest.LiftOptions{Lean: lean}).Program
}

func passesFor(lean, readable bool) []opt.Pass {
	if lean {
		return opt.LeanPasses(readable)
	}
	return opt.Passes()
}

// TestPasses compares the IR before and after the pass that each fixture is named for.
func TestPasses(t *testing.T) {
	tested := map[string]bool{}
	paths, _ := filepath.Glob("../../../../testdata/passes/*.txtar") // The pattern is valid.
	for _, path := range paths {
		stem, lean := strings.CutPrefix(strings.TrimSuffix(filepath.Base(path), ".txtar"), "lean-")
		name, _, _ := strings.Cut(stem, "-")
		tested[name] = true
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		program := lift(t, archive.Files[0].Name, archive.Files[0].Data, guest.Options{}, lean)
		program.Funcs = slices.DeleteFunc(program.Funcs, func(f *ir.Func) bool { return f.Cold })
		var before string
		for _, pass := range passesFor(lean, !slices.ContainsFunc(opt.LeanPasses(false), func(p opt.Pass) bool { return p.Name == name })) {
			before = program.String()
			if pass.Run(program); pass.Name == name {
				break
			}
		}
		if before == program.String() {
			t.Errorf("%s: the pass changes nothing", path)
		}
		want := txtar.Format(archive)
		archive.Files = append(archive.Files[:1], txtar.File{Name: "before", Data: []byte(before)}, txtar.File{Name: "after", Data: []byte(program.String())})
		if *update {
			err = os.WriteFile(path, txtar.Format(archive), 0o666)
		} else if difference := diff.Diff("want", want, "got", txtar.Format(archive)); difference != nil {
			t.Errorf("%s:\n%s", path, difference)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	for _, pass := range slices.Concat(opt.Passes(), opt.LeanPasses(false), opt.LeanPasses(true)) {
		if !tested[pass.Name] {
			t.Errorf("no fixture tests the pass %s", pass.Name)
		}
	}
}

func TestEveryPassLeavesValidIR(t *testing.T) {
	for _, machine := range frontend.Machines() {
		for seed := range uint64(40) {
			lean := seed%2 == 1
			generated := all.Named(machine).Generator().New(seed)
			if lean {
				generated = all.Named(machine).Generator().NewLean(seed)
			}
			program := lift(t, generated.Name, []byte(generated.Source), generated.Options, lean)
			for _, pass := range append([]opt.Pass{{Name: "lifting", Run: func(*ir.Program) {}}}, passesFor(lean, seed%4 == 1)...) {
				pass.Run(program)
				if err := program.Verify(); err != nil {
					t.Fatalf("%s, seed %d, after %s: %v", machine, seed, pass.Name, err)
				}
			}
		}
	}
}
