package main

import (
	"bytes"
	"errors"
	"fmt"
	"go/format"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/vm2go/vm2go/cmd/internal/machine/all"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/frontend"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/analysis/suite/vet"
	"golang.org/x/tools/go/packages"
)

// vetModule checks that every package of a module is gofmt-clean, type-checks and passes vet's analyses.
func vetModule(dir string) error {
	problems := filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" {
			return err
		}
		source, err := os.ReadFile(path)
		if formatted, formatErr := format.Source(source); err == nil && !bytes.Equal(formatted, source) {
			return errors.Join(fmt.Errorf("%s is not gofmt-clean", path), formatErr)
		}
		return err
	})
	config := &packages.Config{Mode: packages.LoadAllSyntax | packages.NeedModule, Dir: dir, Env: append(os.Environ(), "CGO_ENABLED=0", "GOFLAGS=")}
	loaded, err := packages.Load(config, "./...")
	if err != nil || len(loaded) == 0 {
		return errors.Join(errors.New("no package was loaded"), err)
	}
	for _, p := range loaded {
		for _, err := range p.Errors {
			problems = errors.Join(problems, err)
		}
	}
	graph, err := checker.Analyze(vet.Suite, loaded, nil)
	if err != nil {
		return err
	}
	for _, action := range graph.Roots {
		problems = errors.Join(problems, action.Err)
		for _, d := range action.Diagnostics {
			problems = errors.Join(problems, fmt.Errorf("%s: %s", action.Package.Fset.PositionFor(d.Pos, false), d.Message))
		}
	}
	return problems
}

func cmdVet(ts *testscript.TestScript, args []string) { ts.Check(vetModule(ts.MkAbs(args[0]))) }

// TestGeneratedProgramsAreVetClean emits many packages into one module, so that the standard library is analysed once.
func TestGeneratedProgramsAreVetClean(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module example.com/many\n\ngo 1.21\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	for seed := range 20 {
		program := all.Named(frontend.Machines()[seed%len(frontend.Machines())]).Generator().New(uint64(seed))
		g, diagnostics := driver.Parse(program.Name, []byte(program.Source), program.Options)
		if g == nil {
			t.Fatal(diagnostics)
		}
		g.Plain = seed >= 10
		folder := filepath.Join(dir, fmt.Sprint("p", seed))
		files, err := g.Package("guest", folder)
		if err == nil {
			err = files.Replace(folder)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := vetModule(dir); err != nil {
		t.Error(err)
	}
}
