package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/vm2go/vm2go/cmd/internal/machine/all"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/runtime/process"
)

// A loader holds the flags that are fixed at translation.
type loader struct {
	guest.Options
	plain, lean bool
}

// tamper plants a fault in every translation. Only tests set it.
var tamper driver.Tamper

// newLoader adds --machine to a command whose first argument is a guest's file.
func newLoader(command *cobra.Command) *loader {
	l := new(loader)
	command.Flags().StringVar(&l.Machine, "machine", "", "the machine's `NAME`: "+strings.Join(frontend.Machines(), ", ")+" (default: detected)")
	command.Flags().BoolVar(&l.Original, "original", false, "behave as the original VM does where it departs from its manual")
	offer(command, "machine", frontend.Machines()...)
	command.ValidArgsFunction = func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
		extensions := frontend.Extensions()
		for i := range extensions {
			extensions[i] = extensions[i][1:]
		}
		return extensions, cobra.ShellCompDirectiveFilterFileExt
	}
	return l
}

// newTranslator is newLoader with the flags that only matter to a running guest.
func newTranslator(command *cobra.Command) *loader {
	l := newLoader(command)
	command.Flags().BoolVar(&l.WordIO, "word-io", false, all.Help("word-io"))
	command.Flags().Var(positive{&l.MaxSteps}, "max-steps", "stop after `N` guest instructions, with status 124")
	return l
}

// newCompiler is newTranslator with the flags that only matter to translated code.
func newCompiler(command *cobra.Command) *loader {
	l := newTranslator(command)
	command.Flags().BoolVar(&l.plain, "plain", false, "translate directly, with no optimising pass and with Go's own bounds checks")
	command.Flags().BoolVar(&l.lean, "lean", false, "keep only the state that the program uses: faster and more readable, but some programs are declined")
	return l
}

func (l *loader) validate() error {
	if l.Machine = strings.ToLower(l.Machine); l.Machine != "" && !slices.Contains(frontend.Machines(), l.Machine) {
		return fmt.Errorf("--machine %q: want one of %s", l.Machine, strings.Join(frontend.Machines(), ", "))
	}
	switch {
	case l.lean && l.plain:
		return errors.New("--lean and --plain are two translations: choose one")
	case l.lean && l.MaxSteps != 0:
		return errors.New("--max-steps needs a count of steps, which a lean translation drops: use --timeout, or run the program without --lean")
	}
	return nil
}

// load loads a guest and shows its warnings.
func (l *loader) load(path string) (*driver.Guest, error) {
	if err := l.validate(); err != nil {
		return nil, err
	}
	g, diagnostics := driver.Load(path, l.Options)
	if g == nil {
		return nil, diagnostics
	}
	report(diagnostics)
	g.Plain, g.Lean = l.plain, l.lean
	return g.Tampered(tamper), nil
}

// A positive is a flag that takes a count.
type positive struct{ n *uint64 }

func (p positive) Type() string { return "N" }

func (p positive) String() string { return fmt.Sprint(*p.n) }

func (p positive) Set(text string) error { return process.ParseCount(p.n, text) }

// offer completes a flag with fixed values.
func offer(command *cobra.Command, flag string, values ...string) {
	cobra.CheckErr(command.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)))
}

// addSettings adds the flags of the named run settings, or of all of them.
func addSettings(command *cobra.Command, names ...string) {
	for _, setting := range process.AllSettings {
		if setting.Usage != "" && (names == nil || slices.Contains(names, setting.Flag)) {
			command.Flags().String(setting.Flag, "", setting.Usage)
		}
	}
}

// givenFlags returns the text of each flag that was given.
func givenFlags(command *cobra.Command) map[string]string {
	given := map[string]string{}
	command.Flags().Visit(func(flag *pflag.Flag) { given[flag.Name] = flag.Value.String() })
	return given
}

var errNoOutput = errors.New("-o is missing: say where the result goes")

// addOutput adds the flag -o, which must be given.
func addOutput(command *cobra.Command, usage string) *string {
	path := command.Flags().StringP("output", "o", "", usage)
	command.PreRunE = func(*cobra.Command, []string) error {
		if *path == "" {
			return misuse(command, errNoOutput)
		}
		return nil
	}
	return path
}

// needsFile checks for a FILE, and for nothing after it unless more is set.
func needsFile(more bool) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		switch {
		case len(args) == 0:
			return misuse(command, errors.New("FILE is missing"))
		case len(args) > 1 && !more:
			return misuse(command, fmt.Errorf("%s takes one FILE, and %q is a second", command.Name(), args[1]))
		}
		return nil
	}
}
