package frontend_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/frontend/diag"
	"github.com/vm2go/vm2go/frontend/guest"
)

// TestErrorsThatTeach loads sources that carry their expected errors on the offending lines.
func TestErrorsThatTeach(t *testing.T) {
	for name, machine := range map[string]string{"x366.asm": "x366", "blackbox.bbx": "", "bof.asm": "bof"} {
		data, err := os.ReadFile(filepath.Join("../testdata/diagnostics", name))
		if err != nil {
			t.Fatal(err)
		}
		lines := strings.Split(string(data), "\n")
		// Only so many errors are shown, so each wrong line is tried with the others blanked.
		for i, line := range lines {
			_, want, wrong := strings.Cut(line, "; ERROR ")
			if !wrong {
				continue
			}
			var source strings.Builder
			for j, other := range lines {
				if j == i || !strings.Contains(other, "; ERROR ") {
					source.WriteString(other)
				}
				source.WriteString("\n")
			}
			_, got := frontend.Load(name, []byte(source.String()), guest.Options{Machine: machine})
			if len(got) != 1 || got[0].Severity != diag.Error || got[0].Line != i+1 || !regexp.MustCompile(want).MatchString(got[0].Message) {
				t.Errorf("%s:%d: want one error like %q, got:\n%v", name, i+1, want, got)
			}
		}
	}
}

func TestColourAndEscaping(t *testing.T) {
	_, got := frontend.Load("a\x1b.asm", []byte("MOV AX, \x1b[2J"), guest.Options{})
	if plain := got.Format(false); strings.Contains(plain, "\x1b") || !strings.Contains(plain, `MOV AX, \x1b[2J`) {
		t.Errorf("control characters are not escaped in %q", plain)
	}
	if coloured := got.Format(true); !strings.Contains(coloured, "\x1b[1;31merror:\x1b[0m") {
		t.Errorf("no colour in %q", coloured)
	}
}
