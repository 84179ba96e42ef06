package gocode

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/ir"
)

// support holds the declarations that a package's functions share.
type support struct {
	// indexes names the index of each register whose home is in an array.
	indexes map[*ir.Reg]*constant
	// globals holds a constant for each label of data, by address.
	globals []*constant
	// zones holds a function for each set of regions that is checked out of line.
	zones []zoneCheck
	// savers holds a function for each set of registers that is written back, and saverOf finds it by their names.
	savers  []saver
	saverOf map[string]string
	// tables holds a table for each switch that needs one.
	tables  []*caseTable
	tableOf map[*ir.Value]*caseTable
}

// A constant is only declared if it is used.
type constant struct {
	name  string
	value uint64
	used  bool
}

func (c *constant) use() string {
	c.used = true
	return c.name
}

type zoneCheck struct {
	name    string
	regions []ir.Region
}

type saver struct {
	name string
	regs []*ir.Reg
}

func (g *Generator) nameSupport(funcs []*ir.Func) {
	g.indexes = map[*ir.Reg]*constant{}
	g.saverOf = map[string]string{}
	g.tableOf = map[*ir.Value]*caseTable{}
	for _, r := range g.Machine.Regs {
		if r.Indexed {
			g.indexes[r] = &constant{name: g.scope.fresh(g.Prefix + strings.ToUpper(r.Name)), value: uint64(r.Index)}
		}
	}
	g.nameGlobals()
	for _, f := range funcs {
		for v := range f.Values {
			if v.Op == ir.Switch {
				g.addCaseTable(v)
			}
			if v.Op == ir.Valid && g.zoneCheck(v.Zone) == "" {
				g.zones = append(g.zones, zoneCheck{name: g.scope.fresh(g.Prefix + "in" + capitalised(v.Zone.Name)), regions: v.Zone.Regions})
			}
		}
	}
}

func (g *Generator) zoneCheck(zone *ir.Zone) string {
	if i := slices.IndexFunc(g.zones, func(z zoneCheck) bool { return slices.Equal(z.regions, zone.Regions) }); i >= 0 {
		return g.zones[i].name
	}
	return ""
}

// home returns the field that holds a register.
func (g *Generator) home(r *ir.Reg) string {
	if r.Indexed {
		return machineVar + "." + r.Field + "[" + g.indexes[r].use() + "]"
	}
	return machineVar + "." + r.Field
}

// saver returns the function that writes some registers home.
func (g *Generator) saver(regs []*ir.Reg) string {
	key := registerList(regs)
	if g.saverOf[key] == "" {
		g.saverOf[key] = g.scope.fresh(fmt.Sprintf("%ssave%d", g.Prefix, len(g.savers)+1))
		g.savers = append(g.savers, saver{name: g.saverOf[key], regs: regs})
	}
	return g.saverOf[key]
}

func registerList(regs []*ir.Reg) string {
	names := make([]string, len(regs))
	for i, r := range regs {
		names[i] = r.Name
	}
	return strings.Join(names, ", ")
}

// Support returns the declarations that the functions so far rely on, except for the globals.
func (g *Generator) Support() string {
	var p printer
	for _, zone := range g.zones {
		g.writeZoneCheck(&p, zone)
	}
	for _, s := range g.savers {
		g.writeSaver(&p, s)
	}
	for _, table := range g.tables {
		table.write(&p)
	}
	g.writeLeanSupport(&p)
	var indexes []string
	for _, r := range g.Machine.Regs {
		if c := g.indexes[r]; c != nil && c.used {
			indexes = append(indexes, fmt.Sprintf("\t%s = %d\n", c.name, c.value))
		}
	}
	if indexes == nil {
		return p.String()
	}
	return "// The registers' places in the machine.\nconst (\n" + strings.Join(indexes, "") + ")\n\n" + p.String()
}

func (g *Generator) writeZoneCheck(p *printer, zone zoneCheck) {
	tests := make([]string, len(zone.regions))
	for i, region := range zone.regions {
		size := Number(region.End - region.Start)
		if region.Size != nil {
			size = g.home(region.Size)
		}
		tests[i] = fmt.Sprintf("%s(addr-%s, cells, %s)", g.fromEngine("Within"), Number(region.Start), size)
	}
	p.comment(zone.name + " reports whether translated code may make an access of that kind.")
	p.line(fmt.Sprintf("func %s(%s %s, addr, cells uint64) bool {", zone.name, machineVar, g.MachineType()))
	p.line("return " + strings.Join(tests, " || "))
	p.line("}\n")
}

func (g *Generator) writeSaver(p *printer, s saver) {
	locals := newScope(g.scope)
	params := make([]*variable, len(s.regs))
	for i, r := range s.regs {
		params[i] = &variable{name: locals.fresh(r.Name), t: r.Type}
	}
	p.comment(s.name + " writes registers back, as translated code does before it leaves.")
	p.line(fmt.Sprintf("func %s(%s %s, %s) %[3]s {", s.name, machineVar, g.MachineType(), declarationList(params)))
	for i, r := range s.regs {
		value := params[i].name
		if r.Stored != r.Type {
			value = goType(r.Stored) + "(" + value + ")"
		}
		p.line(g.home(r) + " = " + value)
	}
	p.line("return " + machineVar)
	p.line("}\n")
}
