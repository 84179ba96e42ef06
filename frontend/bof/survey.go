package bof

import (
	"encoding/binary"
	"slices"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/flow"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/bof"
)

// A survey is what can be learnt of a program whose code and data are mixed.
type survey struct {
	program *guest.Program
	image   []byte
	graph   *flow.Graph

	syscalls  map[uint64]bool
	popsFlags bool
	// frames holds the likely frame sections.
	frames []uint64
}

func newSurvey(program *guest.Program) *survey {
	s := &survey{program: program, image: []byte(program.Image.Bytes), syscalls: map[uint64]bool{}}
	s.graph = flow.NewGraph(s.step, program)
	style := &flow.Style{
		Image: s.image, Describe: s.describe, Word: binary.LittleEndian.Uint64, WordSize: bof.WordSize,
		SP: flow.Only(bof.SP), FirstSP: bof.MapFor(uint64(len(s.image))).StackEnd, Result: flow.Only(1),
	}
	for again := true; again; again = s.graph.Study(style) {
		s.findPointers()
	}
	return s
}

// findPointers looks for addresses of code in the instructions, then in the data, and
// then takes what is left of a source. New code brings new pointers, so it goes on until there is no more.
func (s *survey) findPointers() {
	search := &pointerSearch{survey: s, tried: map[uint64]bool{}, inR1: map[uint64]bool{}}
	search.read(s.graph.Addresses())
	for more := s.graph.Indirect() || s.syscalls[bof.SysSetFrame]; more; {
		search.followMentions()
		more = search.followTables() || search.addUnreached()
	}
	s.frames = nil
	indirect := s.graph.Indirect()
	for _, addr := range s.graph.Pointers() {
		if s.syscalls[bof.SysSetFrame] && (!indirect || search.inR1[addr]) {
			s.frames = append(s.frames, addr)
		}
	}
}

// A pointerSearch reads each instruction once, and tries each number once.
type pointerSearch struct {
	*survey
	mentioned   []uint64
	tried, inR1 map[uint64]bool
}

func (s *pointerSearch) read(addresses []uint64) {
	for _, pc := range addresses {
		in, _ := s.decode(pc)
		s.note(in)
		if number := in.Operands[1].Value; in.Op == bof.MOV && in.Kinds[1] == bof.Quad {
			s.mentioned = append(s.mentioned, number)
			s.inR1[number] = s.inR1[number] || in.Operands[0].Reg == 1
		}
	}
}

// followMentions reports whether it has found a pointer.
func (s *pointerSearch) followMentions() bool {
	before := len(s.graph.Pointers())
	for ; len(s.mentioned) > 0; s.mentioned = s.mentioned[1:] {
		if addr := s.mentioned[0]; !s.tried[addr] {
			s.tried[addr] = true
			if s.looksLikeCode(addr) {
				s.read(s.graph.AddPointer(addr, s.program.Lines == nil))
			}
		}
	}
	return len(s.graph.Pointers()) > before
}

func (s *survey) note(in bof.Instruction) {
	if in.Op == bof.SYSCALL {
		s.syscalls[in.Operands[0].Value] = true
	}
	s.popsFlags = s.popsFlags || in.Op == bof.POPF
}

// followTables tries the quadwords outside the code, and reports whether any is a pointer. The operand of a jump
// in code that has not been found yet is none. Tables mostly follow their code, so the search goes backwards.
func (s *pointerSearch) followTables() (found bool) {
	for _, gap := range slices.Backward(s.outside(s.graph.Spans())) {
		for end := gap.End; end >= gap.Start+bof.WordSize; end-- {
			at := end - bof.WordSize
			if addr := binary.LittleEndian.Uint64(s.image[at:]); addr != 0 && addr < uint64(len(s.image)) && !s.isTarget(at) {
				s.mentioned = append(s.mentioned, addr)
				found = s.followMentions() || found
			}
		}
	}
	return found
}

// isTarget reports whether a quadword is known to be the operand of a jump or a call.
func (s *survey) isTarget(at uint64) bool {
	const opcodeSize = 2
	pc := at - opcodeSize
	step, ok := s.step(pc)
	return ok && (step.Jumps || step.Calls) && !step.Indirect && (s.program.Lines != nil || s.graph.Has(pc))
}

// addUnreached takes a source's instructions that nothing else leads to as targets of computed jumps.
func (s *pointerSearch) addUnreached() (added bool) {
	if !s.graph.Indirect() {
		return false
	}
	for _, line := range s.program.Lines {
		if !s.graph.Has(line.Addr) {
			s.read(s.graph.AddPointer(line.Addr, false))
			added = added || s.graph.Has(line.Addr)
		}
	}
	return added
}

// looksLikeCode keeps variables from being translated: a store to one would then leave translated code.
func (s *survey) looksLikeCode(addr uint64) bool {
	if s.program.Lines != nil {
		return s.program.LineAt(addr) != 0
	}
	// Zeros decode as NOP, and a lone RET or HLT is as likely to be a number.
	in, ok := s.decode(addr)
	return s.graph.Has(addr) || ok && in.Op != bof.NOP && in.Op != bof.RET && in.Op != bof.HLT
}

// outside covers the bytes of the program that are not in some spans of code.
func (s *survey) outside(code []ir.Span) (spans []ir.Span) {
	size := uint64(len(s.image))
	start := uint64(0)
	for _, code := range append(code, ir.Span{Start: size}) {
		if code.Start > start {
			spans = append(spans, ir.Span{Start: start, End: code.Start})
		}
		start = code.End
	}
	return spans
}

func (s *survey) decode(pc uint64) (in bof.Instruction, ok bool) {
	ok = pc < uint64(len(s.image)) && in.Decode(s.image[pc:], s.program.Image.Revision) == nil
	return in, ok
}

func (s *survey) step(pc uint64) (flow.Step, bool) {
	in, ok := s.decode(pc)
	// A call that never returns may be followed by data, which the source tells apart.
	if !ok || s.program.Lines != nil && s.program.LineAt(pc) == 0 {
		return flow.Step{}, false
	}
	return stepOf(in), true
}
