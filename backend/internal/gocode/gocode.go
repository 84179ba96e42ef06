// Package gocode turns optimised IR into Go declarations.
//
// A function becomes labels and gotos over variables that are all declared at
// its top, which any control flow fits and Go's own SSA pass reads as it is.
package gocode

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/dave/jennifer/jen"

	"github.com/vm2go/vm2go/ir"
)

// A Config says where the code lives and what it came from.
type Config struct {
	// MachinePath and EnginePath are the import paths of the two runtime packages that the code uses.
	MachinePath, EnginePath string
	// Reserved lists the package-level names that are already taken.
	Reserved []string
	// Prefix starts each package-level name.
	Prefix string
	// File and Line give the guest's position for a //line comment. Line may return 0.
	File string
	Line func(pc uint64) int
}

// A Generator writes the functions of one package.
type Generator struct {
	Config
	scope *scope
	funcs map[*ir.Func]string
	// zones holds a function name for each set of regions that is checked out of line.
	zones []zoneCheck
	// memoryMoves is set if a call can leave memory somewhere else.
	memoryMoves bool
}

type zoneCheck struct {
	name    string
	regions []ir.Region
}

// New names the functions of one Go package. It must have all that they call.
func New(funcs []*ir.Func, config Config) *Generator {
	g := &Generator{Config: config, scope: newScope(nil), funcs: map[*ir.Func]string{}}
	g.File = lineFileName(g.File)
	g.scope.reserve(append(slices.Clone(config.Reserved), "main", "init", machineVar, memoryVar, okVar, entryVar, returnedVar)...)
	for _, f := range funcs {
		g.funcs[f] = g.scope.fresh(g.Prefix + f.Name)
		for v := range f.Values {
			g.memoryMoves = g.memoryMoves || v.Op == ir.Resume || v.Op == ir.Host && v.Host.Moves
			if v.Op == ir.Valid && g.zoneCheck(v.Zone) == "" {
				g.zones = append(g.zones, zoneCheck{g.scope.fresh(g.Prefix + "is_" + v.Zone.Name), v.Zone.Regions})
			}
		}
	}
	return g
}

// The names that every function may use.
const (
	machineVar  = "m"
	memoryVar   = "mem"
	okVar       = "ok"
	entryVar    = "entry"
	returnedVar = "returned"
)

// Name returns a function's Go name.
func (g *Generator) Name(f *ir.Func) string { return g.funcs[f] }

// MachineType returns the type of a running machine.
func (g *Generator) MachineType() *jen.Statement { return jen.Op("*").Qual(g.MachinePath, "Machine") }

func (g *Generator) zoneCheck(zone *ir.Zone) string {
	if i := slices.IndexFunc(g.zones, func(z zoneCheck) bool { return slices.Equal(z.regions, zone.Regions) }); i >= 0 {
		return g.zones[i].name
	}
	return ""
}

// ZoneChecks returns the functions that test an address against its less likely regions.
func (g *Generator) ZoneChecks() (decls []jen.Code) {
	for _, zone := range g.zones {
		test := new(jen.Statement)
		for i, region := range zone.regions {
			size := Number(region.End - region.Start)
			if region.Size != nil {
				size = home(region.Size)
			}
			if i > 0 {
				test.Op("||").Line()
			}
			test.Qual(g.EnginePath, "Within").Call(jen.Id("addr").Op("-").Add(Number(region.Start)), jen.Id("cells"), size)
		}
		decls = append(decls, jen.Func().Id(zone.name).
			Params(jen.Id(machineVar).Add(g.MachineType()), jen.List(jen.Id("addr"), jen.Id("cells")).Uint64()).Bool().
			Block(jen.Return(test)))
	}
	return decls
}

// Number returns an untyped constant: small ones in decimal, and the rest, mostly addresses and masks, in hex.
func Number(n uint64) *jen.Statement {
	if n < 256 || n%100 == 0 && n < 1e10 {
		return jen.Op(strconv.FormatUint(n, 10))
	}
	return Address(n)
}

// Address returns an untyped constant in hex.
func Address(n uint64) *jen.Statement { return jen.Op(fmt.Sprintf("0x%04X", n)) }

func goType(t ir.Type) *jen.Statement {
	if t == ir.Bool {
		return jen.Bool()
	}
	return jen.Id("uint" + strconv.FormatUint(t.Bits(), 10))
}

func signedType(t ir.Type) *jen.Statement { return jen.Id("int" + strconv.FormatUint(t.Bits(), 10)) }

func machine() *jen.Statement { return jen.Id(machineVar) }

// home returns the field that holds a register.
func home(r *ir.Reg) *jen.Statement {
	if r.Indexed {
		return machine().Dot(r.Field).Index(jen.Lit(r.Index))
	}
	return machine().Dot(r.Field)
}
