package sanitize

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/vm2go/vm2go/cmd/internal/inspect/watch"
	"github.com/vm2go/vm2go/cmd/internal/machine/all"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/cmd/internal/testenv"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/runtime/host"
	"golang.org/x/tools/txtar"
)

func load(t *testing.T, name string, data []byte, opts guest.Options) *driver.Guest {
	t.Helper()
	g, diagnostics := driver.Parse(name, data, opts)
	if g == nil {
		t.Fatal(diagnostics)
	}
	return g
}

func bare(t *testing.T, g *driver.Guest) *driver.Guest {
	program := *g.Program
	program.SetDebug("", nil, nil)
	return load(t, "bare", frontend.Write(&program), guest.Options{Machine: g.Machine, MaxSteps: g.Image.MaxSteps})
}

// sanitized returns the mistake that a run ends with, and else how it ends.
func sanitized(t *testing.T, g *driver.Guest) (mistake *Mistake, end error) {
	t.Helper()
	run, err := watch.Program(g, Attach(io.Discard)).Load(host.New(host.Options{Stdin: strings.NewReader("abcdefgh\n"), MaxFrames: 3}), 0)
	if err != nil {
		t.Fatal(err)
	}
	end = run.Run()
	errors.As(end, &mistake)
	return mistake, end
}

func programs(t *testing.T, name string) []txtar.File {
	archive, err := txtar.ParseFile("testdata/" + name + ".txtar")
	if err != nil {
		t.Fatal(err)
	}
	return archive.Files
}

func TestMistakesAreNamed(t *testing.T) {
	for _, file := range programs(t, "mistakes") {
		g := load(t, file.Name, file.Data, guest.Options{MaxSteps: 100_000})
		mistake, end := sanitized(t, g)
		if mistake == nil {
			t.Errorf("%s: ended with %v", file.Name, end)
			continue
		}
		for i, line := range strings.Split(string(file.Data), "\n") {
			if strings.Contains(line, "; HERE") && !regexp.MustCompile(fmt.Sprintf(`(?m)^%s:%d: `, file.Name, i+1)).MatchString(mistake.Report()) {
				t.Errorf("line %d is not named in:\n%s", i+1, mistake.Report())
			}
		}
		// Without labels, any instruction may be a jump's target.
		if file.Name != "push-on-one-path.asm" {
			if mistake, end := sanitized(t, bare(t, g)); mistake == nil {
				t.Errorf("%s, bare: ended with %v", file.Name, end)
			}
		}
	}
}

func quiet(t *testing.T, g *driver.Guest) {
	t.Helper()
	for _, form := range []*driver.Guest{g, bare(t, g)} {
		if mistake, end := sanitized(t, form); mistake != nil {
			t.Errorf("%s as %s:\n%s", g.Path, form.Path, mistake.Report())
		} else if end != nil && !host.IsStepLimit(end) {
			t.Errorf("%s: %v", g.Path, end)
		}
	}
}

func TestOddButRightProgramsAreQuiet(t *testing.T) {
	for _, file := range programs(t, "odd") {
		quiet(t, load(t, file.Name, file.Data, guest.Options{MaxSteps: 100_000}))
	}
	for _, file := range programs(t, "ordinary") {
		quiet(t, load(t, file.Name, file.Data, guest.Options{MaxSteps: 100_000}))
	}
}

func TestExamplesAndKernelsAreQuiet(t *testing.T) {
	steps := uint64(60_000)
	if testenv.Full() {
		steps *= 5
	}
	examples, _ := filepath.Glob("../../../../testdata/examples/*/*") // The patterns are valid.
	kernels, _ := filepath.Glob("../../../../testdata/bench/*/*.*")
	for _, path := range append(examples, kernels...) {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		quiet(t, load(t, path, data, guest.Options{MaxSteps: steps}))
	}
}

// Generated programs are full of mistakes. Short of one, the sanitizer must not change how they end.
func TestGeneratedProgramsEndAsTheyWould(t *testing.T) {
	for _, machine := range frontend.Machines() {
		for seed := range uint64(200) {
			p := all.Named(machine).Generator().New(seed)
			p.Options.MaxSteps = 20_000
			g := load(t, p.Name, []byte(p.Source), p.Options)
			plain, err := g.Interpreter(nil).Load(host.New(host.Options{Stdin: strings.NewReader("abcdefgh\n"), MaxFrames: 3}), 0)
			if err != nil {
				t.Fatal(err)
			}
			if mistake, end := sanitized(t, g); mistake == nil && fmt.Sprint(end) != fmt.Sprint(plain.Run()) {
				t.Errorf("%s, seed %d: ended with %v", machine, seed, end)
			}
		}
	}
}

// reports returns the doubts and the mistake of a run.
func reports(t *testing.T, g *driver.Guest) string {
	t.Helper()
	var text strings.Builder
	run, err := watch.Program(g, Attach(&text)).Load(host.New(host.Options{Stdin: strings.NewReader("abcdefgh\n"), MaxFrames: 3}), 0)
	if err != nil {
		t.Fatal(err)
	}
	if mistake := new(Mistake); errors.As(run.Run(), &mistake) {
		text.WriteString(mistake.Report())
	}
	return text.String()
}

// A line that is marked HERE must be named, and the report must have the words that follow the mark.
func TestDoubtsAreNamed(t *testing.T) {
	for _, file := range programs(t, "doubts") {
		report := reports(t, load(t, file.Name, file.Data, guest.Options{MaxSteps: 100_000}))
		for i, line := range strings.Split(string(file.Data), "\n") {
			_, words, marked := strings.Cut(line, " HERE")
			if marked && (!strings.Contains(report, fmt.Sprintf("%s:%d: ", file.Name, i+1)) || strings.Count(report, words) < 2) {
				t.Errorf("%s: line %d is not named in:\n%s", file.Name, i+1, report)
			}
		}
	}
}

func TestFewRightProgramsDrawADoubt(t *testing.T) {
	examples, _ := filepath.Glob("../../../../testdata/examples/*/*") // The patterns are valid.
	kernels, _ := filepath.Glob("../../../../testdata/bench/*/*.*")
	files := programs(t, "ordinary")
	for _, path := range append(examples, kernels...) {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, txtar.File{Name: path, Data: data})
	}
	doubted := 0
	for _, file := range files {
		if report := reports(t, load(t, file.Name, file.Data, guest.Options{MaxSteps: 100_000})); report != "" {
			doubted++
			t.Log(report)
		}
	}
	if t.Logf("%d of %d drew a doubt", doubted, len(files)); doubted*20 > len(files) {
		t.Fail()
	}
}
