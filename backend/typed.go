package backend

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/dave/jennifer/jen"
	"github.com/vm2go/vm2go/backend/internal/gocode"
)

// A typedMethod is one that every lean package's Machine has. In its code, WORD stands for the type of an address.
type typedMethod struct {
	name, doc, code string
	// needsStack is set if only a machine with a stack in memory has it.
	needsStack bool
}

var typedMethods = []typedMethod{
	{name: "Address", doc: "returns the address of a label.",
		code: "(label string) (addr uint64, ok bool) { return m.calls.Address(label) }"},
	{name: "ReadAt", doc: "reads the guest's memory at an address.",
		code: "(p []byte, addr int64) (int, error) { return m.calls.ReadAt(p, addr) }"},
	{name: "WriteAt", doc: "writes the guest's memory at an address, unless that is code or constant text.",
		code: "(p []byte, addr int64) (int, error) { return m.calls.WriteAt(p, addr) }"},
	{name: "Register", doc: "returns a flag, or a register that takes no argument, if the guest itself reads it after a call.",
		code: "(name string) (value uint64, ok bool) { return m.calls.Register(name) }"},
	{name: "Close", doc: "closes the files that the guest has left open.",
		code: "() error { return m.calls.Close() }"},
	{name: "PutBytes", needsStack: true, doc: "copies bytes into the guest, until Release, and returns their address.",
		code: "(data []byte) (WORD, error) {\naddr, err := m.calls.Put(data)\nreturn WORD(addr), err\n}"},
	{name: "PutString", needsStack: true, doc: "is PutBytes for a text and a NUL.",
		code: "(text string) (WORD, error) { return m.PutBytes(append([]byte(text), 0)) }"},
	{name: "PutWords", needsStack: true, doc: "is PutBytes for an array of words.",
		code: "(words []WORD) (WORD, error) { return m.PutBytes(library.Encode(m.calls, words)) }"},
	{name: "StringAt", needsStack: true, doc: "returns the text at an address, up to its NUL.",
		code: "(addr WORD) (string, error) { return m.calls.String(uint64(addr)) }"},
	{name: "WordsAt", needsStack: true, doc: "returns some words at an address.",
		code: "(addr WORD, count int) ([]WORD, error) { return library.Words[WORD](m.calls, uint64(addr), count) }"},
	{name: "Release", needsStack: true, doc: "frees all that has been put into the guest.",
		code: "() { m.calls.Release() }"},
}

// objectList names the function that lists a lean package's variables and arrays.
const objectList = "objects"

// addMethods adds the file with the methods of a lean package's Machine.
func (p *part) addMethods(u *Unit) {
	var out strings.Builder
	sp := u.Program.Machine.StackPointer
	// go vet expects other signatures of these.
	taken := []string{"Format", "Peek", "Scan", "Seek", "ReadByte", "ReadFrom", "ReadRune", "UnreadByte", "UnreadRune", "WriteByte", "WriteTo"}
	var common string
	for _, method := range typedMethods {
		code := method.code
		if method.needsStack && sp == nil {
			continue
		} else if method.needsStack {
			code = strings.ReplaceAll(code, "WORD", fmt.Sprint("uint", sp.Type.Bits()))
		}
		taken = append(taken, method.name)
		common += fmt.Sprintf("// %s %s\nfunc (m *Machine) %[1]s%[3]s\n\n", method.name, method.doc, code)
	}
	out.WriteString(p.Methods(u.Program.Funcs, taken) + common + p.ObjectList(objectList))
	p.addText("methods.go", p.name, []string{"library"}, out.String())
}

// addTypedMachine adds the Machine of a lean package, and its New.
func addTypedMachine(file *jen.File, u *Unit, library string) {
	file.Add(documented(`A Machine is a loaded guest, whose data lasts from one call to the next. It serves one goroutine at a time.
It has a method for each function, and some for each label of data. The error of a call
is a *Fault, a *Limit, a *Declined, ErrExited or that of a stream.`)).Type().Id("Machine").Struct(
		jen.Id(gocode.CallsField).Op("*").Qual(library, "Lean"),
		jen.Id(gocode.StateField).Op("*").Id("machine"))
	order := jen.Qual("encoding/binary", cmp.Or(u.Program.Machine.ByteOrder, "Little")+"Endian")
	file.Add(documented("New loads the program, and does not start it. Options.Timeout applies to each call.")).
		Func().Id("New").Params(jen.Id("opts").Id("Options")).Params(jen.Op("*").Id("Machine"), jen.Error()).Block(
		jen.Id("calls, state, err").Op(":=").Qual(library, "NewLean").Call(
			jen.Op("&").Id(u.programName()), jen.Id(objectList), order, jen.Qual(library, "Options").Call(jen.Id("opts"))),
		jen.If(jen.Err().Op("!=").Nil()).Block(jen.Return(jen.Nil(), jen.Err())),
		jen.Return(jen.Op("&").Id("Machine").Values(field(gocode.CallsField, jen.Id("calls")), field(gocode.StateField, jen.Id("state"))), jen.Nil()))
}
