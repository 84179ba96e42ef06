package x366

import (
	"cmp"
	"encoding/binary"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/flow"
	"github.com/vm2go/vm2go/runtime/x366"
)

// A survey is what the lifter learns from the whole program before it starts.
// Except for the graph, these are guesses about style, which guards back up.
type survey struct {
	x366.Header
	image []byte
	// code is the part of the image that may be translated.
	code  []byte
	graph *flow.Graph

	// tableJumps holds the RETs that follow a PUSH, and so are jumps to a register.
	tableJumps map[uint64]bool
	// ownStack is set if SP stays above the data.
	ownStack bool
	// draws is set if there is a syscall for the screen. usesVideo is set if loads and stores seem to
	// reach it: a number points there, or no syscall draws a shape. Each guard then has a second region.
	draws, usesVideo bool
}

func newSurvey(program *guest.Program) *survey {
	s := &survey{Header: x366.HeaderOf(program.Image.Bytes), image: []byte(program.Image.Bytes), tableJumps: map[uint64]bool{}}
	s.code = s.image[:cmp.Or(int(s.CodeEnd), len(s.image))]
	s.readStyle()
	s.findScreenUse()
	s.graph = flow.NewGraph(s.step, program)
	style := &flow.Style{
		Image: s.image, Describe: describe, WordSize: 2,
		Word: func(data []byte) uint64 { return uint64(binary.BigEndian.Uint16(data)) },
		SP:   flow.Only(sp), FirstSP: uint64(s.MemorySize), Result: flow.Only(ax), Exposed: !s.ownStack,
	}

	for again := true; again; again = s.graph.Study(style) {
		s.findPointers(program)
	}
	return s
}

// written returns the register operand that the instruction changes, or -1.
func written(in x366.Instruction) int {
	switch first := in.Operands[0]; {
	case first.Kind != x366.Register && first.Kind != x366.ByteRegister,
		in.Op == x366.CMP, in.Op == x366.TEST, in.Op == x366.PUSH, in.Op == x366.MUL, in.Op == x366.DIV:
		return -1
	default:
		return int(first.Reg)
	}
}

func copies(in x366.Instruction, from uint8) bool {
	source := in.Operands[1]
	return in.Op == x366.MOV && source.Kind == x366.Register && source.Reg == from || in.Op == x366.LEA && source.Reg == from
}

func (s *survey) readStyle() {
	s.ownStack = true
	pushed := 0
	fromSP := flow.Only(sp) | flow.Only(x366.BP)
	for addr, in := range sweep(s.code) {
		if in.Form == nil {
			continue
		}
		switch source := in.Operands[1]; {
		case written(in) == sp:
			pushed = 0
			s.ownStack = s.ownStack && (in.Op == x366.ADD || in.Op == x366.SUB || copies(in, source.Reg) && fromSP.Has(source.Reg) ||
				in.Op == x366.MOV && source.Kind == x366.Word && source.Value == s.MemorySize)
		case written(in) >= 0 && copies(in, sp):
			fromSP |= flow.Only(in.Operands[0].Reg)
		}
		switch in.Op {
		case x366.PUSH:
			pushed++
		case x366.POP:
			pushed = max(pushed-1, 0)
		case x366.RET:
			s.tableJumps[addr], pushed = pushed > 0, 0
		case x366.JMP, x366.LOOP, x366.CALL:
			pushed = 0
		}
	}
}

func (s *survey) findScreenUse() {
	isVideo := func(addr uint16) bool { return addr >= x366.VideoStart && addr <= x366.VideoEnd }
	shapes := false
	for _, in := range sweep(s.code) {
		if in.Form == nil {
			continue
		}
		number := in.Operands[0].Value
		s.draws = s.draws || in.Op == x366.SYSCALL && number >= x366.SysScreen && number <= x366.SysPaintDisplay
		shapes = shapes || in.Op == x366.SYSCALL && number >= x366.SysDrawPixel && number <= x366.SysDrawText && number != x366.SysClearScreen
		s.usesVideo = s.usesVideo || isVideo(number) || isVideo(in.Operands[1].Value)
	}
	s.usesVideo = s.usesVideo || s.draws && !shapes
	for at := len(s.code); at+2 <= len(s.image); at++ {
		s.usesVideo = s.usesVideo || binary.BigEndian.Uint16(s.image[at:]) == x366.VideoStart
	}
}

func (s *survey) decode(pc uint64) (in x366.Instruction, ok bool) {
	ok = pc >= x366.CodeStart && pc < uint64(len(s.code)) && in.Decode(s.code[pc:]) == nil
	return in, ok
}

func (s *survey) step(pc uint64) (flow.Step, bool) {
	in, ok := s.decode(pc)
	if !ok {
		return flow.Step{}, false
	}
	step := stepOf(in)
	if s.tableJumps[pc] {
		step.Jumps, step.Indirect = true, true
	}
	return step, true
}

// findPointers guesses where a RET may lead besides return sites: to instructions
// whose address is in the program, and with table jumps, to those that nothing else reaches.
func (s *survey) findPointers(program *guest.Program) {
	mentioned := map[uint64]bool{}
	returns := s.graph.Indirect()
	for _, in := range sweep(s.code) {
		if kind := in.Operands[1].Kind; in.Form != nil && in.Op != x366.CMP && (kind == x366.Word || kind == x366.Byte) {
			mentioned[uint64(in.Operands[1].Value)] = true
		}
		returns = returns || in.Form != nil && in.Op == x366.RET
	}
	for at := len(s.code); at+2 <= len(s.image); at++ {
		mentioned[uint64(binary.BigEndian.Uint16(s.image[at:]))] = true
	}
	symbols := program.Image.Symbols
	for addr := range sweep(s.code) {
		if returns && mentioned[addr] && (symbols == nil || symbols.Name(addr) != "") {
			s.graph.AddPointer(addr, s.CodeEnd == 0)
		}
	}
	if s.CodeEnd == 0 || !s.graph.Indirect() {
		return
	}
	for addr := range sweep(s.code) {
		if !s.graph.Has(addr) {
			s.graph.AddPointer(addr, false)
		}
	}
}
