package backend

import (
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/vm2go/vm2go/backend/internal/gocode"
	"github.com/vm2go/vm2go/ir"
)

// programVar names the variable that ties a guest's image to its code.
const programVar = "Program"

// reserved lists the package-level names that a guest's functions must not take.
var reserved = []string{
	"engine", "interp", "process", "profile", "display", "terminal", "browser", "record", "os", "embedded", "executable", "web", "lean",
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
	config := gocode.Config{
		Machine: u.Program.Machine, Prefix: prefix, Plain: u.Plain,
		Reserved: slices.Concat([]string{machine, prefix + u.programName(), prefix + imageVar, prefix + "machine", prefix + constructor}, reserved, t.reserved, t.parts),
		File:     u.File, Line: u.Line, Directives: !u.NoLineDirectives || u.isLean(),
		Image: u.Image, Code: u.Code, Notes: u.Notes,
	}
	if t.raw {
		config.Notes = ir.Notes{Numbers: u.Notes.Numbers}
	}
	return &part{tree: t, Generator: gocode.New(funcs, config), folder: folder, name: name, machine: machine}
}

// imports returns what code needs, which is the latest that the part has generated.
func (p *part) imports(code string) (folders []string) {
	if p.UsedEngine() {
		folders = append(folders, "engine")
	}
	if p.UsedLean() {
		folders = append(folders, "lean")
	}
	if strings.Contains(code, "*"+p.machine+".Machine") && p.Machine.Data == nil {
		folders = append(folders, p.machine)
	}
	return folders
}

func (p *part) addFuncs(name string, funcs []*ir.Func) {
	texts := make([]string, len(funcs))
	for i, f := range funcs {
		texts[i] = p.Func(f)
		// A lean fault finds its instruction by the line.
		if p.raw && !p.profiled && !f.Cold && f.Machine.Data == nil {
			texts[i] = onOneLine(texts[i])
		}
	}
	code := strings.Join(texts, "\n")
	p.addText(path.Join(p.folder, name), p.name, p.imports(code), code)
}

// addSupport adds the file with what the part's functions share, after some constants.
func (p *part) addSupport(name, constants string) {
	code := p.Support()
	// Go only inlines the methods of packages that are imported directly.
	p.addText(path.Join(p.folder, name), p.name, append(p.imports(code), "_ host", "_ memory"), constants+code)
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
	if u.isLean() {
		t.newPart(folder, packageName, prefix, u, u.Program.Funcs).addLean(u, false)
		return
	}
	references := map[*ir.Func]jen.Code{}
	routines := chunks(slices.DeleteFunc(slices.Clone(u.Program.Funcs), func(f *ir.Func) bool { return !standsAlone(f) }))
	for i := 1; i < len(routines); i++ {
		name := fmt.Sprintf("%spart%d", prefix, i)
		p := t.newPart(path.Join("internal/guest", name), name, "Run_", u, routines[i])
		t.parts = append(t.parts, name)
		p.addFuncs("code.go", routines[i])
		p.addSupport("support.go", p.Globals())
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
	for _, stem := range [...]string{"code", "resume"} {
		for i, group := range chunks(byStem[stem]) {
			name := prefix + stem
			if i > 0 {
				name += strconv.Itoa(i + 1)
			}
			p.addFuncs(name+".go", group)
		}
	}
	p.addSupport(prefix+"support.go", "")
	image := p.imageDeclaration(prefix+imageVar, u.Image)
	t.addText(path.Join(folder, prefix+"data.go"), packageName, []string{"engine"}, p.Globals()+image)
	p.addProgram(prefix, u, references)
}
