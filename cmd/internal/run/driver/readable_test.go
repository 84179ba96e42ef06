package driver

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"regexp"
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

// hasFaultHandler reports whether a handler may return to nearly any instruction, which no loops and ifs express.
func hasFaultHandler(g *Guest) bool { return bytes.Contains(g.Data, []byte("REGFAULT")) }

func TestExamplesAndKernelsAreStructured(t *testing.T) {
	examples, _ := filepath.Glob("../../../../testdata/examples/*/*") // The patterns are valid.
	kernels, _ := filepath.Glob("../../../../testdata/bench/*/*.*")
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
			if s.add(t, g); s.backward > before && g.Stem() != "blackbox-calendar" && !hasFaultHandler(g) {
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

// TestLeanCodeIsNoLongerThanItsSource counts lines of code, and those of them that only serve the translation.
func TestLeanCodeIsNoLongerThanItsSource(t *testing.T) {
	examples, _ := filepath.Glob("../../../../testdata/examples/*/*") // The patterns are valid.
	classics, _ := filepath.Glob("../../../../testdata/bench/classic/*.*")
	bookKeeping := regexp.MustCompile(`m\.(Need|Claim|Drop|Lend|MoveSP)\(|panic\(err|flags|returnTo|Set\b`)
	count := func(text []byte, comment string) (code, kept int) {
		for line := range strings.Lines(string(text)) {
			if line, _, _ = strings.Cut(line, comment); strings.TrimSpace(line) != "" {
				code++
				kept += len(bookKeeping.FindAllString(line, 1))
			}
		}
		return code, kept
	}
	var source, generated, extra int
	for _, path := range append(examples, classics...) {
		g, diagnostics := Load(path, guest.Options{})
		if g == nil {
			t.Fatal(diagnostics)
		}
		g.Lean, g.Readable, g.NoLineDirectives = true, true, true
		files, err := g.Module(toolchain.Native, backend.ModuleOptions{})
		if err != nil {
			t.Fatal(err)
		}
		for name, text := range files {
			if bytes.Contains(text, []byte(`"unsafe"`)) && !strings.Contains(name, "/tty_") || strings.Contains(name, "interp/") || name == "resume.go" {
				t.Errorf("%s: a lean module has %s", path, name)
			}
		}
		own, _ := count(g.Data, ";")
		code, kept := count(files["code.go"], "//")
		source, generated, extra = source+own, generated+code, extra+kept
	}
	t.Logf("%d lines of source, %d of Go, %d of them book-keeping", source, generated, extra)
	if generated > source || 50*extra >= generated {
		t.Fail()
	}
}
