package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"
	"github.com/vm2go/vm2go/cmd/internal/machine/all"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/runtime/process"
)

func newAsm() *cobra.Command {
	command := &cobra.Command{
		Use:   "asm [flags] FILE -o OUT",
		Short: "Assemble or compile a source to its machine's own binary",
		Long: `Asm writes a source's binary, and warns of each form in it that the machine's original
tools would not take. With -S or --listing, -o may be left out.`,
		Example: `  vm2go asm primes.asm -o primes.bin
  vm2go asm -S sieve.c -o sieve.asm
  vm2go asm --listing primes.asm`,
		Args: needsFile(false),
	}
	l := newLoader(command)
	flags := command.Flags()
	out := flags.StringP("output", "o", "", "the file to write, `OUT`, or - for standard output")
	flags.BoolVar(&l.Packed, "packed", false, all.Help("packed"))
	strip := flags.Bool("strip", false, all.Help("strip"))
	assembly := flags.BoolP("assembly", "S", false, "write a C-- source as assembly, with each of its lines above its code")
	listing := flags.Bool("listing", false, "print each line with its address and its bytes")
	flags.BoolVar(&l.Portable, "portable", false, portableUsage)
	command.RunE = func(_ *cobra.Command, args []string) error {
		switch {
		case *out == "" && !*assembly && !*listing:
			return misuse(command, errNoOutput)
		case *listing && (*out == "-" || *assembly && *out == ""):
			return misuse(command, errors.New("--listing needs standard output for itself: name a file with -o"))
		}
		g, err := l.load(args[0])
		switch {
		case err != nil:
			return err
		case frontend.IsBinary(g.Path, g.Data):
			return fmt.Errorf("%s is already a binary; disasm turns it into source", g.Path)
		case *assembly && g.Compiled == nil:
			return fmt.Errorf("-S is for a source in C--, and %s is assembly already", g.Path)
		}
		report(g.Unportable)
		if *listing {
			err = output(frontend.Listing(g.Program, g.Data))
		}
		if *strip {
			g.SetDebug("", nil, nil)
		}
		switch {
		case err != nil:
			return err
		case *assembly:
			return writeOut(cmp.Or(*out, "-"), assemblyMark+g.Compiled.Assembly, "assembly from vm2go", process.StartsWith(assemblyMark))
		case *out == "":
			return nil
		}
		isBinary := func(old []byte) bool { return frontend.IsBinary(filepath.Base(*out), old) }
		return writeOut(*out, string(frontend.Write(g.Program)), "a guest's binary", isBinary)
	}
	return command
}

const (
	portableUsage = "refuse the forms that the machine's original tools would not take"
	// assemblyMark starts what -S writes, and says that it may be replaced.
	assemblyMark = "; Compiled by vm2go.\n"
)

// writeOut writes to standard output, or to a file that is new or of the same kind.
func writeOut(path, content, kind string, isOurs func([]byte) bool) error {
	if path == "-" {
		return output(content)
	}
	if err := process.Replaceable(path, kind, isOurs); err != nil {
		return err
	}
	return process.WriteFile(path, []byte(content), 0o666)
}
