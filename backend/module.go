package backend

import (
	"bytes"
	"fmt"
	"maps"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/vm2go/vm2go/backend/internal/wasm"
)

// ModuleOptions say what an executable holds beside its guest.
type ModuleOptions struct {
	// Displays names the live displays to link if the guest draws, each a folder of runtime.
	Displays []string
	// Console links them even if it does not, for its text.
	Console bool
	// Embed holds data files for the guest to read, by path.
	Embed Files
	// Warning is a line for standard error at each start.
	Warning string
	// Profile lets the executable take a CPU profile of itself.
	Profile bool
	// Raw skips gofmt, for source that only the compiler reads. Unless it is profiled, its lines do not lead to the guest's.
	Raw bool
	// Web makes the module for a page's worker; see [Page]. It has no displays, and builds for js/wasm.
	Web bool
	// Args and Display are what the executable takes when it is given no arguments, or no display.
	Args    []string
	Display string
	// Title heads a page. If it is empty, the guest's name does.
	Title string
}

func newModule(raw bool) *tree {
	t := newTree(ModulePath)
	t.raw = raw
	t.files["go.mod"] = fmt.Appendf(nil, "// %s\n\nmodule %s\n\ngo %s\n", marker, ModulePath, OldestGo)
	return t
}

// Module returns a module whose main package runs the guest.
func Module(u *Unit, opts ModuleOptions) (Files, error) {
	t := newModule(opts.Raw)
	t.plain, t.profiled = u.checksMemory(), opts.Profile
	t.addGuest(".", "main", "", u)

	file := t.newFile("main")
	file.PackageComment("This command runs a guest program that vm2go has translated.")
	fields := []jen.Code{field("Program", jen.Op("&").Id(u.programName()))}
	if u.Draws && !opts.Web {
		fields = append(fields, field("Record", jen.Qual(t.use(file, "runtime/record"), "New")))
	}
	if (u.Draws || opts.Console) && opts.Displays != nil {
		var displays []jen.Code
		for _, name := range opts.Displays {
			displays = append(displays, jen.Lit(name).Op(":").Qual(t.use(file, "runtime/"+name), "Open"))
		}
		fields = append(fields, field("Displays", jen.Map(jen.String()).Qual(t.use(file, "runtime/display"), "Opener").Values(displays...)))
	}
	if opts.Embed != nil {
		fields = append(fields, field("Files", t.embed(file, opts.Embed)))
	}
	if opts.Warning != "" {
		fields = append(fields, field("Warning", jen.Lit(opts.Warning)))
	}
	if len(opts.Args) > 0 {
		fields = append(fields, field("Args", jen.Index().String().ValuesFunc(func(values *jen.Group) {
			for _, arg := range opts.Args {
				values.Lit(arg)
			}
		})))
	}
	if opts.Display != "" {
		fields = append(fields, field("Display", jen.Lit(opts.Display)))
	}
	run := jen.Id("executable").Dot("Main").Call()
	if opts.Web {
		run = jen.Qual(t.use(file, "runtime/web"), "Run").Call(jen.Id("executable"))
	} else if opts.Profile {
		run = jen.Qual(t.use(file, "runtime/profile"), "Around").Call(jen.Id("executable").Dot("Main"))
	}
	file.Func().Id("main").Params().Block(
		jen.Id("executable").Op(":=").Qual(t.use(file, "runtime/process"), "Executable").Add(lines(fields...)),
		jen.Qual("os", "Exit").Call(run))
	t.add("main.go", file)
	return t.files, t.err
}

// embed stores all the data in one file, since go:embed refuses many names, and returns the map of its parts.
func (t *tree) embed(file *jen.File, data Files) jen.Code {
	const name = "embedded"
	var all []byte
	var entries []jen.Code
	for _, path := range slices.Sorted(maps.Keys(data)) {
		entries = append(entries, jen.Lit(path).Op(":").Id(name).Index(jen.Lit(len(all)), jen.Lit(len(all)+len(data[path]))))
		all = append(all, data[path]...)
	}
	t.files[name] = all
	file.Anon("embed")
	file.Comment("//go:embed " + name).Line().Var().Id(name).String()
	return jen.Map(jen.String()).String().Add(lines(entries...))
}

// Batch returns a module with many guests, to share the cost of linking. Its
// executable runs the guest whose index is the first argument.
func Batch(units []*Unit) (Files, error) {
	t := newModule(true)
	t.plain = !slices.ContainsFunc(units, func(u *Unit) bool { return !u.checksMemory() })
	file := t.newFile("main")
	var programs []jen.Code
	for i, u := range units {
		prefix := fmt.Sprintf("g%d_", i)
		t.addGuest(".", "main", prefix, u)
		programs = append(programs, jen.Op("&").Id(prefix+u.programName()))
	}
	file.Func().Id("main").Params().Block(
		jen.Qual("os", "Exit").Call(jen.Qual(t.use(file, "runtime/process"), "MainOfMany").Call(programs...)))
	t.add("main.go", file)
	return t.files, t.err
}

// IsExecutable reports whether a file was built from a generated module.
func IsExecutable(data []byte) bool {
	// Go records the module's path among the data, which shrinking compresses.
	return wasm.IsShrunk(data) || bytes.HasPrefix(data, []byte(pageStart)) || bytes.Contains(data, fmt.Appendf(nil, "path\t%s\n", ModulePath))
}
