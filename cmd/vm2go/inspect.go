package main

import (
	"github.com/spf13/cobra"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/ir"
)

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
			program = frontend.Lift(g.Program, guest.LiftOptions{Lean: g.Lean}).Program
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
