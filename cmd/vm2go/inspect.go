package main

import (
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/process"
)

func newAsm() *cobra.Command {
	command := &cobra.Command{
		Use:   "asm [flags] FILE -o OUT",
		Short: "Assemble a source to its machine's own binary",
		Example: `  vm2go asm primes.asm -o primes.bin
  vm2go asm --packed plasma.asm -o plasma.bof`,
		Args: needsFile(false),
	}
	l := newLoader(command)
	out := addOutput(command, "the binary to write, `OUT`, or - for standard output")
	command.Flags().BoolVar(&l.Packed, "packed", false, "BOF: write the manual's packed layout, not the original's padded one")
	strip := command.Flags().Bool("strip", false, "X366: leave out the debug section, with its lines and labels")

	command.RunE = func(_ *cobra.Command, args []string) error {
		g, err := l.load(args[0])
		if err != nil {
			return err
		}
		if *strip {
			g.SetDebug("", nil, nil)
		}
		switch {
		case frontend.IsBinary(g.Path, g.Data):
			return fmt.Errorf("%s is already a binary; disasm turns it into source", g.Path)
		case *out == "-":
			return output(string(frontend.Write(g.Program)))
		}
		isBinary := func(old []byte) bool { return frontend.IsBinary(filepath.Base(*out), old) }
		if err := process.Replaceable(*out, "a guest's binary", isBinary); err != nil {
			return err
		}
		return process.WriteFile(*out, frontend.Write(g.Program), 0o666)
	}
	return command
}

func newDisasm() *cobra.Command {
	command := &cobra.Command{
		Use:     "disasm [flags] FILE",
		Short:   "Print a program as source that assembles to the same code and data",
		Example: `  vm2go disasm primes.bin > primes.asm`,
		Args:    needsFile(false),
	}
	l := newLoader(command)
	command.RunE = func(_ *cobra.Command, args []string) error {
		g, err := l.load(args[0])
		if err != nil {
			return err
		}
		return output(frontend.Disassemble(g.Program))
	}
	return command
}

func newIR() *cobra.Command {
	command := &cobra.Command{
		Use:   "ir [flags] FILE",
		Short: "Print a program's intermediate representation",
		Example: `  vm2go ir --raw primes.asm
  vm2go ir --dot primes.asm | dot -Tsvg > primes.svg`,
		Args: needsFile(false),
	}
	l := newCompiler(command)
	raw := command.Flags().Bool("raw", false, "as it is lifted, before the passes")
	dot := command.Flags().Bool("dot", false, "as a Graphviz graph")

	command.RunE = func(_ *cobra.Command, args []string) error {
		g, err := l.load(args[0])
		if err != nil {
			return err
		}
		var program *ir.Program
		if *raw {
			program = frontend.Lift(g.Program, guest.LiftOptions{}).Program
		} else {
			unit, err := g.Translate(guest.LiftOptions{})
			if err != nil {
				return err
			}
			program = unit.Program
		}
		if *dot {
			return output(program.Dot())
		}
		return output(program.String())
	}
	return command
}
