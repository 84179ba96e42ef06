// Package library runs a guest inside another Go program. It is what the Run of
// an emitted package calls.
package library

import (
	"context"
	"errors"
	"fmt"
	"go/version"
	"image"
	"io"
	"io/fs"
	"runtime"
	"strings"
	"time"

	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
)

// Options has the fields of an emitted package's Options, where they are documented.
type Options struct {
	Args      []string
	Stdin     io.Reader
	Stdout    io.Writer
	Stderr    io.Writer
	Dir       string
	Files     fs.FS
	MaxMemory uint64
	MaxFrames uint64
	Timeout   time.Duration
	OnFrame   func(picture *image.RGBA) error
	Env       map[string]string
	Seed      uint64
}

// Run runs a program whose loops poll the host.
func Run(ctx context.Context, program engine.Loader, opts Options) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := checkGo(runtime.Version()); err != nil {
		return err
	}
	h := host.New(opts.forHost())
	guest, err := program.Load(h, 0)
	if err != nil {
		return err
	}
	defer context.AfterFunc(ctx, func() { h.Stop(ctx.Err()) })()
	if opts.Timeout > 0 {
		defer time.AfterFunc(opts.Timeout, func() { h.Stop(host.TimeLimit(opts.Timeout)) }).Stop()
	}
	end := guest.Run()
	if err := h.Close(); err != nil && !errors.Is(err, end) {
		return errors.Join(end, err)
	}
	return end
}

// checkGo does what a package cannot ask of the compiler: a build constraint names no patch release.
func checkGo(built string) error {
	release, _, _ := strings.Cut(built, " ")
	if version.IsValid(release) && version.Compare(release, "go"+host.OldestGo) < 0 {
		return fmt.Errorf("this program was built with %s, which cannot confine a guest's files; build it with Go %s or newer", release, host.OldestGo)
	}
	return nil
}

func (opts Options) forHost() host.Options {
	converted := host.Options{
		Args: opts.Args, Stdin: opts.Stdin, Stdout: opts.Stdout, Stderr: opts.Stderr,
		Dir: opts.Dir, MaxMemory: opts.MaxMemory, MaxFrames: opts.MaxFrames,
		Env: opts.Env, Seed: opts.Seed, Unseeded: opts.Seed == 0,
	}
	if opts.Files != nil {
		converted.Fallback = func(name string) ([]byte, error) { return fs.ReadFile(opts.Files, name) }
	}
	if opts.OnFrame != nil {
		converted.OnFrame = func(frame host.Frame) error { return opts.OnFrame(frame.Picture) }
	}
	return converted
}
