package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/backend/toolchain"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/cmd/internal/words"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/process"
)

func newBuild() *cobra.Command {
	command := &cobra.Command{
		Use:   "build [flags] FILE -o OUT",
		Short: "Build a native executable, or a web page",
		Long: `Build makes one static executable that needs neither Go nor vm2go. It gives all its
arguments to the guest, and takes run's settings from VM2GO_DIR, VM2GO_FRAMES and so on.
With --target web it makes one HTML file, which runs the program in any browser.
With several targets, OUT is a folder that gets a file for each, and SHA256SUMS.`,
		Example: `  vm2go build primes.asm -o primes
  vm2go build game.asm --target web -o game.html
  vm2go build game.asm --embed levels --target windows/amd64 -o game.exe
  vm2go build game.asm --target linux/amd64,darwin/arm64,wasip1/wasm -o dist`,
		Args: needsFile(false),
	}
	l := newCompiler(command)
	out := addOutput(command, "the executable to write, `OUT`")
	names := command.Flags().StringSlice("target", nil, "build for `OS/ARCH`, or web; repeat it, or separate several with commas")
	var embedding driver.Embedding
	command.Flags().StringVar(&embedding.Dir, "embed", "", "put the files of `DIR` inside the executable, for the guest to read")
	command.Flags().BoolVar(&embedding.All, "embed-all", false, "with --embed, keep hidden files and folders too")
	title := command.Flags().String("title", "", "the `TEXT` that heads a page (default: the program's name)")
	arguments := command.Flags().String("args", "", "the `ARGUMENTS` that the program starts with, unless it is given others")
	display := command.Flags().String("display", "auto", "`WHERE` the picture goes, unless VM2GO_DISPLAY says; terminal and none leave out the web server")
	offer(command, "display", process.Displays...)
	offer(command, "target", "linux/amd64", "linux/arm64", "linux/386", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64", "wasip1/wasm", "web")

	command.RunE = func(_ *cobra.Command, args []string) error {
		targets, err := parseTargets(*names)
		if err != nil {
			return err
		}
		g, err := l.load(args[0])
		if err != nil {
			return err
		}
		opts := backend.ModuleOptions{Warning: g.Warning, Title: *title}
		if err := chooseDisplay(&opts, *display); err != nil {
			return misuse(command, err)
		}
		if opts.Args, err = words.Split(*arguments); err != nil {
			return misuse(command, fmt.Errorf("--args: %w", err))
		}
		if embedding.Output, embedding.Args = *out, opts.Args; embedding.Dir != "" {
			var summary string
			if opts.Embed, summary, err = embedding.Read(g); err != nil {
				return err
			}
			fmt.Fprintln(os.Stderr, "vm2go:", host.Printable(summary))
		} else if embedding.All {
			return misuse(command, errors.New("--embed-all needs --embed"))
		}
		return interruptibly(func(ctx context.Context) error {
			return g.OrPlainly(func() error { return ship(ctx, g, *out, targets, opts) })
		})
	}
	return command
}

func chooseDisplay(opts *backend.ModuleOptions, display string) error {
	switch opts.Displays, opts.Display = driver.AllDisplays, display; display {
	case "auto":
		opts.Display = ""
	case "terminal":
		opts.Displays, opts.Display = []string{display}, "" // It is the default wherever there is one.
	case "none":
		opts.Displays = nil
	case "browser":
		opts.Console = true
	default:
		return fmt.Errorf("--display %q: want one of %s", display, strings.Join(process.Displays, ", "))
	}
	return nil
}

func ship(ctx context.Context, g *driver.Guest, out string, targets []toolchain.Target, opts backend.ModuleOptions) error {
	if info, err := os.Stat(out); len(targets) > 1 || err == nil && info.IsDir() || out != "" && os.IsPathSeparator(out[len(out)-1]) {
		return g.ShipAll(ctx, out, targets, opts)
	}
	if err := g.Ship(ctx, out, targets[0], opts); err != nil {
		return err
	}
	// The name stays as given, since a script may go on to use it.
	if targets[0].OS == "windows" && !strings.EqualFold(filepath.Ext(out), ".exe") {
		fmt.Fprintf(os.Stderr, "vm2go: warning: Windows will not start %s, whose name is missing .exe: rename it, or pass -o %[1]s.exe\n", host.Printable(out))
	}
	return nil
}

func parseTargets(names []string) ([]toolchain.Target, error) {
	if len(names) == 0 {
		return []toolchain.Target{toolchain.Native}, nil
	}
	targets := make([]toolchain.Target, len(names))
	for i, name := range names {
		var err error
		if targets[i], err = toolchain.ParseTarget(strings.TrimSpace(name)); err != nil {
			return nil, err
		}
	}
	return targets, nil
}

func newEmit() *cobra.Command {
	command := &cobra.Command{
		Use:   "emit [flags] FILE -o DIR",
		Short: "Write the translation as a Go module or package",
		Long: `Emit writes the Go module that build would compile. With --package it writes a package
for your own module instead, with Run for the whole program and New to call its functions.
It only ever replaces files that it generated.`,
		Example: `  vm2go emit primes.asm -o primes-go
  //go:generate vm2go emit --package primes -o primes primes.asm`,
		Args: needsFile(false),
	}
	l := newCompiler(command)
	dir := addOutput(command, "the `DIR` to write into")
	name := command.Flags().String("package", "", "write an importable package with this `NAME`")
	exports := command.Flags().StringArray("export", nil, "with --package, let Go call `LABEL` too; repeat it for more")
	directives := command.Flags().Bool("line-directives", false, "write //line comments, so that Go's tools point to the guest's source")
	command.RunE = func(_ *cobra.Command, args []string) error {
		if *exports != nil && *name == "" {
			return misuse(command, errors.New("--export needs --package"))
		}
		g, err := l.load(args[0])
		if err == nil {
			err = g.Export(*exports)
		}
		if err != nil {
			return err
		}
		g.NoLineDirectives, g.Readable = !*directives, true
		var files backend.Files
		err = g.OrPlainly(func() (err error) {
			if *name != "" {
				files, err = g.Package(*name, *dir)
			} else {
				files, err = g.Module(toolchain.Native, backend.ModuleOptions{Displays: driver.AllDisplays, Warning: g.Warning})
			}
			return err
		})
		if err != nil {
			return err
		}
		return files.Replace(*dir)
	}
	return command
}
