package driver

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/backend/toolchain"
	"github.com/vm2go/vm2go/frontend/guest"
)

// A shape counts what emitted code is made of, outside the resume files.
type shape struct{ loops, gotos, backward int }

func (s *shape) add(t *testing.T, g *Guest) {
	t.Helper()
	g.NoLineDirectives = true
	files, err := g.Module(toolchain.Native, backend.ModuleOptions{})
	if err != nil {
		t.Fatal(err)
	}
	for name, data := range files {
		for line := range strings.Lines(string(data)) {
			if len(line) >= 200 {
				t.Fatalf("%s: %s has a line of %d characters", g.Path, name, len(line))
			}
		}
		if !strings.HasPrefix(name, "code") {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, data, 0)
		if err != nil {
			t.Fatal(err)
		}
		for node := range ast.Preorder(file) {
			if _, isLoop := node.(*ast.ForStmt); isLoop {
				s.loops++
			} else if jump, _ := node.(*ast.BranchStmt); jump != nil && jump.Tok == token.GOTO {
				s.gotos++
				if jump.Label.Obj.Pos() < jump.Pos() {
					s.backward++
				}
			}
		}
	}
}

func TestExamplesAndKernelsAreStructured(t *testing.T) {
	examples, _ := filepath.Glob("../../../testdata/examples/*/*") // The patterns are valid.
	kernels, _ := filepath.Glob("../../../testdata/bench/*/*.*")
	for _, plain := range []bool{true, false} {
		var s shape
		for _, path := range append(examples, kernels...) {
			g, diagnostics := Load(path, guest.Options{})
			if g == nil {
				t.Fatal(diagnostics)
			}
			g.Plain = plain
			before := s.backward
			// The calendar jumps into its subroutines from inside and outside its loops, which is irreducible.
			if s.add(t, g); s.backward > before && g.Stem() != "blackbox-calendar" {
				t.Errorf("%s has a backward goto", path)
			}
		}
		if t.Logf("plain %t: %+v", plain, s); 2*s.gotos >= s.loops {
			t.Fail()
		}
	}
}

func TestDeepNestsAndLongTextKeepShortLines(t *testing.T) {
	for _, depth := range []int{25, 2000} {
		label := strings.Repeat("long", 80)
		source := fmt.Sprintf("; %s\n%[1]s: db \"%s\"\n.entry\n", label, strings.Repeat("text ", 5000))
		for i := range depth {
			source += fmt.Sprintf("l%d: inc r1 ; %s\n", i, label[:55])
		}
		for i := range depth {
			source += fmt.Sprintf("mov r2, $%s\nmov [r2], r1\ncmp r1, %d\njl $l%d\n", label, i, depth-1-i)
		}
		g, diagnostics := Parse("deep.asm", []byte(source), guest.Options{Machine: "bof"})
		if g == nil {
			t.Fatal(diagnostics)
		}
		g.Plain = true
		var s shape
		if s.add(t, g); depth == 25 && s != (shape{loops: depth}) {
			t.Errorf("%+v", s)
		}
	}
}
