package main

import "github.com/vm2go/vm2go/ir"

// brokenMain is vm2go with an optimiser that panics on X366, and leaves invalid IR on Blackbox.
func brokenMain() {
	tamper = func(p *ir.Program, optimised bool) {
		switch {
		case p.Machine.Package == "x366":
			panic("planted")
		case p.Machine.Package == "blackbox" && optimised:
			for v := range p.Funcs[0].Values {
				if v.Op == ir.Host {
					v.Class = ir.Frame
				}
			}
		}
	}
	main()
}
