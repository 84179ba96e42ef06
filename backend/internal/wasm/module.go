package wasm

import (
	"bytes"
	"errors"
	"slices"
)

const header = "\x00asm\x01\x00\x00\x00"

// errUnfamiliar is for what may be valid WebAssembly, but is nothing that Go's linker is known to write.
var errUnfamiliar = errors.New("the WebAssembly module is not laid out as expected")

type sectionID byte

const (
	customID   sectionID = 0
	typeID     sectionID = 1
	importID   sectionID = 2
	functionID sectionID = 3
	memoryID   sectionID = 5
	startID    sectionID = 8
	codeID     sectionID = 10
	dataID     sectionID = 11
)

type section struct {
	id   sectionID
	body []byte
}

func customSection(name string) section { return section{customID, appendSized(nil, []byte(name))} }

func (s section) appendTo(out []byte) []byte { return appendSized(append(out, byte(s.id)), s.body) }

// A module is a list of sections, with the code decoded.
type module struct {
	// sections lacks the names, and has a code section that is out of date.
	sections  []section
	functions []*function
	// imported counts the functions that are numbered before the module's own.
	imported int
	names    map[int]string
}

func decodeModule(file []byte) (*module, error) {
	rest, ok := bytes.CutPrefix(file, []byte(header))
	if !ok {
		return nil, errMalformed
	}
	m := &module{names: map[int]string{}}
	r := &reader{data: rest}
	for r.more() {
		s := section{sectionID(r.byte()), r.sized()}
		body := &reader{data: s.body}
		switch {
		case s.id > dataID:
			r.fail(errUnfamiliar)
		case s.id == importID:
			m.countImports(body)
		case s.id == codeID:
			for range body.count() {
				m.functions = append(m.functions, decodeFunction(body.sized()))
			}
		case s.id == customID && string(body.sized()) == "name":
			m.readNames(body)
			continue
		}
		if m.sections = append(m.sections, s); body.err != nil {
			r.fail(body.err)
		}
	}
	for _, id := range []sectionID{typeID, functionID, codeID} {
		if m.find(id) == nil {
			r.fail(errUnfamiliar)
		}
	}
	return m, r.err
}

func (m *module) countImports(r *reader) {
	const aFunction = 0
	m.imported = r.count()
	for range m.imported {
		r.sized() // the module's name
		r.sized() // the import's name
		if r.byte() != aFunction {
			r.fail(errUnfamiliar)
		}
		r.unsigned() // its type
	}
}

func (m *module) readNames(r *reader) {
	const ofFunctions = 1
	for r.more() {
		if kind, names := r.byte(), (&reader{data: r.sized()}); kind == ofFunctions {
			for range names.count() {
				index := int(names.unsigned())
				m.names[index] = string(names.sized())
			}
		}
	}
}

// find returns nil if the module has no such section.
func (m *module) find(id sectionID) *section {
	if i := slices.IndexFunc(m.sections, func(s section) bool { return s.id == id }); i >= 0 {
		return &m.sections[i]
	}
	return nil
}

// extend adds an element to the vector that is the section's body, and returns its index.
func (s *section) extend(element []byte) int {
	r := &reader{data: s.body}
	index := r.count()
	s.body = slices.Concat(appendUnsigned(nil, index+1), r.data, element)
	return index
}

// A signature lists the types of a function's parameters and results.
type signature struct{ params, results []byte }

// addFunction puts f after the others, so that none of them changes its index, and returns f's.
func (m *module) addFunction(s signature, f *function) int64 {
	const functionType = 0x60
	typeIndex := m.find(typeID).extend(appendSized(appendSized([]byte{functionType}, s.params), s.results))
	m.functions = append(m.functions, f)
	return int64(m.imported + m.find(functionID).extend(appendUnsigned(nil, typeIndex)))
}

func (m *module) encode() []byte {
	code := appendUnsigned(nil, len(m.functions))
	for _, f := range m.functions {
		code = appendSized(code, f.encode())
	}
	m.find(codeID).body = code
	file := []byte(header)
	for _, s := range m.sections {
		file = s.appendTo(file)
	}
	return file
}
