package backend

import (
	"strings"

	"github.com/dave/jennifer/jen"
)

// Package returns a package with Run and New, for a folder with the given import
// path. The unit must have been lifted to poll and to be called.
func Package(u *Unit, name, importPath string) (Files, error) {
	const guestFolder = "internal/guest"
	t := newTree(importPath)
	t.plain = u.checksMemory()
	// The constraint also gives the files this language version in a module that names an older one.
	t.constraint = "go" + GoVersion
	program := jen.Op("&").Qual(importPath+"/"+guestFolder, programVar)
	if u.isLean() {
		// Its names are not exported, so the code can lie beside the methods that call it.
		t.reserved = []string{"library", "context", "io", "fs", "time", "image", "binary", "host", "calls", "state", "opts", objectList}
		t.newPart(".", name, "", u, u.Program.Funcs).addLean(u, true)
		program = jen.Op("&").Id(u.programName())
	} else {
		t.addGuest(guestFolder, "guest", "", u)
	}

	file := t.newFile(name)
	file.PackageComment("Package " + name + " runs a guest program that vm2go has translated.")
	file.ImportName(importPath+"/"+guestFolder, "guest")
	library := t.use(file, "runtime/library")

	file.Add(documented(`Options describe one run. The zero value gives the guest no input and no files,
and discards its output.`)).Type().Id("Options").Struct(optionFields()...)

	file.Add(documented(`A Fault is an instruction that the machine cannot execute. Its fields give the
Cause, the Address, the Instruction, the File and Line, the Registers and the Calls.`)).
		Type().Id("Fault").Op("=").Qual(t.use(file, "runtime/engine"), "Fault")

	file.Add(documented(`A Limit ends a run that reached a limit. Its Flag names which, as vm2go's
command line does, and its Reason says what happened.`)).
		Type().Id("Limit").Op("=").Qual(t.use(file, "runtime/host"), "Limit")

	file.Add(documented("A Status is the error of a guest that has asked for an exit status other than 0.")).
		Type().Id("Status").Op("=").Qual(t.use(file, "runtime/host"), "Status")
	file.Add(documented(`Run runs the program to its end. It returns nil if the guest halted or drew its
last frame, a *Fault, a *Limit, a Status, or the error of ctx, of OnFrame or of a stream.
Any number of runs can go on at once. Built with a Go before `+OldestGo+`, it refuses to run.`)).
		Func().Id("Run").Params(jen.Id("ctx").Qual("context", "Context"), jen.Id("opts").Id("Options")).Error().
		Block(jen.Return(jen.Qual(library, "Run").Call(
			jen.Id("ctx"), program, jen.Qual(library, "Options").Call(jen.Id("opts")))))
	engine := t.use(file, "runtime/engine")
	file.Add(documented("ErrExited is the error of a call in which the guest ended the program.")).
		Var().Id("ErrExited").Op("=").Qual(engine, "ErrExited")
	if u.isLean() {
		file.Add(documented("A Declined ends a run that depends on something that the lean translation has dropped.")).
			Type().Id("Declined").Op("=").Qual(engine, "Declined")
		addTypedMachine(file, u, library)
	} else {
		addMachine(file, u, library, program)
	}
	t.add("vm2go.go", file)
	return t.files, t.err
}

// addMachine adds the API that calls a guest's functions.
func addMachine(file *jen.File, u *Unit, library string, program jen.Code) {
	file.Add(documented(`A Machine is a loaded guest, whose state lasts from one call to the next. It has these methods:

  - Call(ctx, label, args...) puts the arguments into the registers, runs a function, and returns the first register.
  - Address(label), Register(name) and SetRegister(name, value) also report whether there is one of that name.
  - ReadAt and WriteAt reach its memory by address.
  - Close closes the files that the guest has left open.`)).Type().Id("Machine").Op("=").Qual(library, "Machine")
	file.Add(documented("New loads the program, and does not start it. Options.Timeout and a limit on steps apply to each call.")).
		Func().Id("New").Params(jen.Id("opts").Id("Options")).Params(jen.Op("*").Id("Machine"), jen.Error()).
		Block(jen.Return(jen.Qual(library, "New").Call(program, jen.Id("callable"), jen.Qual(library, "Options").Call(jen.Id("opts")))))
	file.Add(documented("callable lists the labels that Call accepts.")).Var().Id("callable").Op("=").Op(symbolsLiteral(u.Callable))
}

func documented(text string) *jen.Statement {
	comment := new(jen.Statement)
	for line := range strings.SplitSeq(text, "\n") {
		comment.Comment(line).Line()
	}
	return comment
}

// optionFields must stay convertible to the runtime's library.Options.
func optionFields() []jen.Code {
	return []jen.Code{
		documented("Args are the guest's arguments.").Id("Args").Index().String(),
		documented("Stdin is the guest's input. A cancelled run may leave one Read of it in progress.").Id("Stdin").Qual("io", "Reader"),
		documented("Stdout gets the guest's output. It is buffered until a read, a sleep, a frame or the end.").Id("Stdout").Qual("io", "Writer"),
		documented("Stderr gets what the guest writes to its error stream.").Id("Stderr").Qual("io", "Writer"),
		documented("Dir is the only directory in which the guest can read and write files.").Id("Dir").String(),
		documented("Files holds files for the guest to read where Dir has none of that name.").Id("Files").Qual("io/fs", "FS"),
		documented("MaxMemory is the most bytes that the guest may ask for. 0 means 1 GiB.").Id("MaxMemory").Uint64(),
		documented("MaxFrames, unless 0, ends the run after that many frames, and skips the guest's sleeps.").Id("MaxFrames").Uint64(),
		documented("Timeout, unless 0, ends the run with a *Limit.").Id("Timeout").Qual("time", "Duration"),
		documented("OnFrame sees each frame. The picture is reused afterwards. An error ends the run.").
			Id("OnFrame").Func().Params(jen.Id("picture").Op("*").Qual("image", "RGBA")).Error(),
		documented("Env holds the variables that the guest may read, on a machine that can.").Id("Env").Map(jen.String()).String(),
		documented("Seed, unless 0, makes the guest's random numbers the same in each run.").Id("Seed").Uint64(),
	}
}
