// Package driver joins the stages: it loads a guest, and interprets it, or takes
// it through the optimiser and the back end to an executable.
package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/backend/toolchain"
	"github.com/vm2go/vm2go/cmd/internal/machine"
	"github.com/vm2go/vm2go/cmd/internal/machine/all"
	"github.com/vm2go/vm2go/cmd/internal/progress"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/frontend/diag"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/runtime/host"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// A Guest is a loaded program.
type Guest struct {
	*guest.Program
	// Kind describes its machine.
	Kind *machine.Machine
	// Path is the file's name in messages, and Data its contents.
	Path string
	Data []byte
	// Warning says how the source was read where it left the manual's language. Shipped executables repeat it, as run does.
	Warning string
	// Plain asks for a translation with no optimising pass, and with Go's own checks on guest memory.
	Plain bool
	// Lean asks for a translation that keeps only the state that the guest uses. Readable keeps its functions as they were written.
	Lean, Readable bool
	// Polls makes translated loops notice a stopped run, so that its final state is exact.
	Polls bool
	// NoLineDirectives leaves //line comments out of the generated code.
	NoLineDirectives bool
	tamper           Tamper
}

// Load reads and loads a file. The guest is nil if the diagnostics hold an error.
func Load(path string, opts guest.Options) (*Guest, diag.List) {
	data, err := read(path)
	if path == Stdin {
		path = "stdin"
	}
	if err != nil {
		return nil, diag.List{{File: path, Message: err.Error()}}
	}
	return Parse(path, data, opts)
}

// Parse is Load for a file that has been read.
func Parse(path string, data []byte, opts guest.Options) (*Guest, diag.List) {
	program, diagnostics := frontend.Load(path, data, opts)
	if program == nil {
		return nil, diagnostics
	}
	g := &Guest{Program: program, Kind: all.Named(program.Machine), Path: path, Data: data}
	for _, d := range diagnostics {
		if d.Lenient {
			g.Warning = fmt.Sprintf("%s:%d: warning: %s", filepath.Base(path), d.Line, d.Message)
		}
	}
	return g, diagnostics
}

var errTooLarge = fmt.Errorf("the file is larger than the input limit of %d MiB", guest.MaxFileSize>>20)

func read(path string) (data []byte, err error) {
	file := os.Stdin
	if path != Stdin {
		if file, err = os.Open(path); err != nil {
			return nil, host.Cause(err)
		}
		defer func() { err = errors.Join(err, file.Close()) }()
	}
	switch info, err := file.Stat(); {
	case err != nil:
		return nil, host.Cause(err)
	case info.IsDir():
		return nil, errors.New("this is a folder; name a source or a binary in it")
	case info.Size() > guest.MaxFileSize:
		return nil, errTooLarge
	}
	// A pipe does not say how much is coming.
	if data, err = io.ReadAll(io.LimitReader(file, guest.MaxFileSize+1)); len(data) > guest.MaxFileSize {
		return nil, errTooLarge
	}
	return data, host.Cause(err)
}

// Stem returns the file's name without its folder and extensions.
func (g *Guest) Stem() string {
	stem, _, _ := strings.Cut(strings.TrimLeft(filepath.Base(g.Path), "."), ".")
	return stem
}

// Counted returns the same guest with a step limit, or with none for 0.
func (g *Guest) Counted(maxSteps uint64) *Guest {
	counted, program := *g, *g.Program
	program.Image.MaxSteps, counted.Program = maxSteps, &program
	return &counted
}

// AllDisplays lists the live displays that a shipped executable has, if its guest draws.
var AllDisplays = []string{"terminal", "browser"}

// Module translates the guest to a module for a target.
func (g *Guest) Module(target toolchain.Target, opts backend.ModuleOptions) (backend.Files, error) {
	unit, err := g.Translate(guest.LiftOptions{Poll: g.Polls || !target.Preemptive()})
	if err != nil {
		return nil, err
	}
	if !target.Preemptive() {
		opts.Displays, opts.Display = nil, ""
	}
	opts.Web = target == toolchain.Web
	return g.generated(func() (backend.Files, error) { return backend.Module(unit, opts) })
}

// Build returns the guest's executable for a target.
func (g *Guest) Build(ctx context.Context, target toolchain.Target, opts backend.ModuleOptions) ([]byte, error) {
	if err := toolchain.Find(); err != nil {
		return nil, err
	}
	indicator := progress.Start(os.Stderr)
	defer indicator.Stop()
	indicator.Set("translating " + g.Path)
	opts.Raw = true
	module, err := g.Module(target, opts)
	if err != nil {
		return nil, err
	}
	indicator.Set(fmt.Sprintf("compiling %s for %s", g.Path, target))
	executable, err := toolchain.Build(ctx, module, target)
	if err != nil || target != toolchain.Web {
		return executable, err
	}
	glue, err := toolchain.JavaScriptGlue(ctx)
	if err != nil {
		return nil, err
	}
	return backend.PageWithArguments(cmp.Or(opts.Title, g.Stem()), strings.Join(opts.Args, " "), executable, glue)
}

// Executable returns the path of the guest's executable for this system, from the cache if it is there.
func (g *Guest) Executable(ctx context.Context, opts backend.ModuleOptions) (string, error) {
	build := func() ([]byte, error) { return g.Build(ctx, toolchain.Native, opts) }
	return toolchain.Cached(fmt.Appendf(nil, "%q %#v %#v %v %v %p", filepath.Base(g.Path), g.Image, opts,
		[]bool{g.Plain, g.Lean, g.Polls}, g.Notes.Numbers, g.tamper), build)
}
