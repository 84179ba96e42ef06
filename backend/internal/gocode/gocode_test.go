package gocode_test

import (
	"flag"
	"go/format"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"
	"golang.org/x/tools/txtar"

	"github.com/vm2go/vm2go/backend/internal/gocode"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/ir/opt"
)

var update = flag.Bool("update", false, "rewrite the expected IR and Go")

// TestLayout compares the IR that each fixture's source gives, and the Go that is made of it.
// A fixture's name starts with its list of passes.
func TestLayout(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.txtar") // The pattern is valid.
	if paths == nil {
		t.Fatal("there are no fixtures")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			archive, err := txtar.ParseFile(path)
			if err != nil {
				t.Fatal(err)
			}
			mode, _, _ := strings.Cut(filepath.Base(path), "-")
			before, after := translate(t, mode, archive.Files[0])
			want := txtar.Format(archive)
			archive.Files = append(archive.Files[:1], txtar.File{Name: "ir", Data: []byte(before)}, txtar.File{Name: "go", Data: after})
			if *update {
				err = os.WriteFile(path, txtar.Format(archive), 0o666)
			} else if difference := diff.Diff("want", want, "got", txtar.Format(archive)); difference != nil {
				t.Errorf("%s", difference)
			}
			if err != nil {
				t.Fatal(err)
			}
		})
	}
}

func translate(t *testing.T, mode string, source txtar.File) (before string, after []byte) {
	program, diagnostics := frontend.Load(source.Name, source.Data, guest.Options{})
	if program == nil {
		t.Fatal(diagnostics)
	}
	lifted := frontend.Lift(program, guest.LiftOptions{Moves: mode == "plain", Lean: mode == "lean"})
	lifted.Funcs = slices.DeleteFunc(lifted.Funcs, func(f *ir.Func) bool { return f.Cold })
	for _, pass := range map[string][]opt.Pass{"plain": opt.PlainPasses(), "default": opt.Passes(), "lean": opt.LeanPasses(true)}[mode] {
		pass.Run(lifted.Program)
	}
	generator := gocode.New(lifted.Funcs, gocode.Config{
		Machine: lifted.Machine, Plain: mode == "plain", File: source.Name, Line: program.LineAt,
		Image: &program.Image, Code: lifted.Code, Notes: program.Notes,
	})
	var code []string
	for _, f := range lifted.Funcs {
		code = append(code, generator.Func(f))
	}
	after, err := format.Source([]byte(strings.Join(code, "\n")))
	if err != nil {
		t.Fatal(err)
	}
	return lifted.String(), after
}
