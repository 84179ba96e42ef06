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

func (s *survey) findPointers() {
	s.frames = nil
	var inR1 []uint64
	// New code brings new pointers, so look until there is no more.
	for seen := map[uint64]bool{}; ; {
		var mentioned []uint64
		for _, pc := range s.graph.Addresses() {
			in, _ := s.decode(pc)
			if s.note(in); in.Op == bof.MOV && in.Kinds[1] == bof.Quad {
				if mentioned = append(mentioned, in.Operands[1].Value); in.Operands[0].Reg == 1 {
					inR1 = append(inR1, in.Operands[1].Value)
				}
			}
		}
		if !s.graph.Indirect() && !s.syscalls[bof.SysSetFrame] {
			break
		}
		before := len(s.graph.Pointers())
		for _, addr := range append(mentioned, s.tableEntries()...) {
			if !seen[addr] && s.looksLikeCode(addr) {
				s.graph.AddPointer(addr, s.program.Lines == nil)
			}
			seen[addr] = true
		}
		if len(s.graph.Pointers()) == before && !s.addUnreached() {
			break
		}
	}
	for _, addr := range s.graph.Pointers() {
		if s.syscalls[bof.SysSetFrame] && (!s.graph.Indirect() || slices.Contains(inR1, addr)) {
			s.frames = append(s.frames, addr)
		}
	}
}

func (s *survey) note(in bof.Instruction) {
	if in.Op == bof.SYSCALL {
		s.syscalls[in.Operands[0].Value] = true
	}
	s.popsFlags = s.popsFlags || in.Op == bof.POPF
}

// tableEntries returns the quadwords outside the code that could be addresses in the program.
func (s *survey) tableEntries() (entries []uint64) {
	for _, gap := range s.outside(s.graph.Spans()) {
		for at := gap.Start; at+bof.WordSize <= gap.End; at++ {
			if addr := binary.LittleEndian.Uint64(s.image[at:]); addr != 0 && addr < uint64(len(s.image)) {
				entries = append(entries, addr)
			}
		}
	}
	return entries
}

// addUnreached takes a source's instructions that nothing else leads to as targets of computed jumps.
func (s *survey) addUnreached() (added bool) {
	for _, line := range s.program.Lines {
		if s.graph.Indirect() && !s.graph.Has(line.Addr) {
			s.graph.AddPointer(line.Addr, false)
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
