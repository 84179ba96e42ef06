package backend

import (
	"fmt"
	"path"
	"slices"
	"strconv"

	"github.com/dave/jennifer/jen"

	"github.com/vm2go/vm2go/backend/internal/gocode"
	"github.com/vm2go/vm2go/ir"
)

// programVar names the variable that ties a guest's image to its code.
const programVar = "Program"

// reserved lists the package-level names that a guest's functions must not take.
var reserved = []string{
	"engine", "interp", "process", "profile", "display", "terminal", "browser", "record", "os", "embedded",
}

// valuesPerPart bounds the size of a file, and of a package where that is possible.
// Go holds a whole package's syntax in memory while it compiles.
const valuesPerPart = 60_000

// A part is a Go package that holds some of a guest's functions.
type part struct {
	*tree
	*gocode.Generator
	folder, name string
	machine      string
}

func (t *tree) newPart(folder, name, prefix string, u *Unit, funcs []*ir.Func) *part {
	machine := u.Program.Machine.Package
	return &part{t, gocode.New(funcs, gocode.Config{
		MachinePath: t.pathOf("runtime/" + machine), EnginePath: t.pathOf("runtime/engine"),
		Reserved: slices.Concat([]string{machine, prefix + programVar}, reserved, t.parts), Prefix: prefix, File: u.File, Line: u.Line,
	}), folder, name, machine}
}

func (p *part) file() *jen.File {
	file := p.newFile(p.name)
	p.use(file, "runtime/"+p.machine)
	p.use(file, "runtime/engine")
	return file
}

// finish adds the part's last file, with what its functions share.
func (p *part) finish(name string, file *jen.File) {
	// Go only inlines the methods of packages that are imported directly.
	file.Anon(p.pathOf("runtime/memory"), p.pathOf("runtime/host"))
	for _, check := range p.ZoneChecks() {
		file.Line().Add(check)
	}
	p.add(path.Join(p.folder, name), file)
}

func (p *part) fileOf(funcs []*ir.Func) *jen.File {
	file := p.file()
	for _, f := range funcs {
		file.Add(p.Func(f)).Line()
	}
	return file
}

// chunks divides functions into groups of about valuesPerPart.
func chunks(funcs []*ir.Func) (groups [][]*ir.Func) {
	values := valuesPerPart
	for _, f := range funcs {
		if values >= valuesPerPart {
			groups, values = append(groups, nil), 0
		}
		groups[len(groups)-1], values = append(groups[len(groups)-1], f), values+f.NumValues()
	}
	return groups
}

func standsAlone(f *ir.Func) bool {
	for v := range f.Values {
		if v.Op == ir.Call {
			return false
		}
	}
	return f.Kind == ir.Routine
}

// addGuest adds a unit's code and its Program to a package. Several can share
// one if each has its own prefix for its files and names.
func (t *tree) addGuest(folder, packageName, prefix string, u *Unit) {
	references := map[*ir.Func]jen.Code{}
	routines := chunks(slices.DeleteFunc(slices.Clone(u.Program.Funcs), func(f *ir.Func) bool { return !standsAlone(f) }))
	for i := 1; i < len(routines); i++ {
		name := fmt.Sprintf("%spart%d", prefix, i)
		p := t.newPart(path.Join("internal/guest", name), name, "Run_", u, routines[i])
		t.parts = append(t.parts, name)
		p.finish("code.go", p.fileOf(routines[i]))
		for _, f := range routines[i] {
			references[f] = jen.Qual(path.Join(t.importPath, p.folder), p.Name(f))
		}
	}

	own := slices.DeleteFunc(slices.Clone(u.Program.Funcs), func(f *ir.Func) bool { return references[f] != nil })
	p := t.newPart(folder, packageName, prefix, u, own)
	byStem := map[string][]*ir.Func{}
	for _, f := range own {
		stem := "code"
		if references[f] = jen.Id(p.Name(f)); f.Cold {
			stem = "resume"
		}
		byStem[stem] = append(byStem[stem], f)
	}
	for stem, funcs := range byStem {
		for i, group := range chunks(funcs) {
			name := prefix + stem
			if i > 0 {
				name += strconv.Itoa(i + 1)
			}
			t.add(path.Join(folder, name+".go"), p.fileOf(group))
		}
	}

	file := p.file()
	file.Comment(prefix + programVar + " is the guest: its bytes, its interpreter and its translated code.")
	file.Var().Id(prefix+programVar).Op("=").Qual(p.EnginePath, "Program").Types(p.MachineType()).
		Add(programLiteral(p.Generator, u, t.use(file, "interp/"+p.machine), references))
	p.finish(prefix+"program.go", file)
}
