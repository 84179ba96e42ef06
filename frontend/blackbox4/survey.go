package blackbox4

import (
	"maps"
	"slices"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/flow"
	"github.com/vm2go/vm2go/runtime/blackbox4"
	"github.com/vm2go/vm2go/runtime/engine"
)

// A program is what lifting needs to know of the whole code.
type program struct {
	image   *engine.Image
	globals uint64
	handles []uint64
	graph   *flow.Graph
	// uses holds the instructions that can be reached.
	uses [256]bool
	// computesJumps is set if any JMP has a target that varies, so that any byte may run.
	computesJumps bool
	// followsFaults is set if translated code itself goes to a fault's handler.
	followsFaults bool
	traps
	// frames holds the size of the frame at each address that is always called with one size.
	frames map[uint64]uint64
	// written is nil unless the frames' slots are variables. See writtenSlots.
	written map[uint64]slotSet
}

// traps holds the addresses that the runtime can send control to, each list in order.
type traps struct {
	faultHandlers, syscallReturns []uint64
	// syscallHandlers is by the syscall's number.
	syscallHandlers [256][]uint64
}

func (t *traps) note(in *blackbox4.Instruction, pc uint64) {
	add := func(list *[]uint64, addr uint64) {
		if at, known := slices.BinarySearch(*list, addr); !known {
			*list = slices.Insert(*list, at, addr)
		}
	}
	switch target, _ := in.Target(); in.Op {
	case blackbox4.REGFAULT:
		add(&t.faultHandlers, target)
	case blackbox4.REGSYSCALL:
		add(&t.syscallHandlers[uint8(in.Operands[0].Value)], target)
	case blackbox4.SYSCALL:
		add(&t.syscallReturns, pc+in.Size)
	}
}

func newSurvey(source *guest.Program, opts guest.LiftOptions) *program {
	header, _ := blackbox4.ParseHeader(source.Image.Data) // It has been read or written before.
	p := &program{image: &source.Image, globals: header.Globals}
	_, p.handles = header.Table()
	p.explore(source)
	// A lean translation has no interpreter to leave a fault to.
	if opts.Lean && p.uses[blackbox4.REGFAULT] {
		p.followsFaults = true
		p.explore(source)
	}
	p.syscallReturns = []uint64{0} // That is where SYSRET goes before any SYSCALL.
	for _, pc := range p.graph.Addresses() {
		in, _ := p.decode(pc)
		p.note(&in, pc)
	}
	p.findFrames(source.Exports, opts.Callable)
	if opts.Lean {
		p.written = p.writtenSlots(source.Exports)
	}
	return p
}

func (p *program) decode(pc uint64) (in blackbox4.Instruction, ok bool) {
	return in, pc < uint64(len(p.image.Bytes)) && in.Decode(p.image.Bytes[pc:]) == nil
}

// explore finds the code, and the addresses that control may come to by way of the runtime or a register.
func (p *program) explore(source *guest.Program) {
	p.graph = flow.NewGraph(p.step, source)
	var numbers []uint64
	for work := p.graph.Addresses(); len(work) > 0; {
		var pointers []uint64
		for _, pc := range work {
			in, _ := p.decode(pc)
			p.uses[in.Op] = true
			target, named := in.Target()
			p.computesJumps = p.computesJumps || in.Op == blackbox4.JMP && !named
			switch {
			case in.Op == blackbox4.REGFAULT, in.Op == blackbox4.REGSYSCALL:
				pointers = append(pointers, target)
			case in.Op == blackbox4.MOV && in.Operands[1].Kind == blackbox4.Number:
				numbers = append(numbers, in.Operands[1].Value)
			case in.Op == blackbox4.PUSH && in.Operands[0].Kind == blackbox4.Number:
				numbers = append(numbers, in.Operands[0].Value)
			}
			if in.Op == blackbox4.SYSCALL || p.followsFaults && mayFault(&in) {
				pointers = append(pointers, pc+in.Size)
			}
		}
		work = nil
		for _, addr := range pointers {
			work = append(work, p.graph.AddPointer(addr, false)...)
		}
		for ; p.computesJumps && len(numbers) > 0; numbers = numbers[1:] {
			work = append(work, p.graph.AddPointer(numbers[0], true)...)
		}
	}
}

// mayFault errs on the side of yes.
func mayFault(in *blackbox4.Instruction) bool {
	for _, o := range in.Operands[:in.Count] {
		if o.Kind > blackbox4.WideNumber || o.UsesRegister() && o.Value >= blackbox4.NumRegisters {
			return true
		}
	}
	return !slices.Contains(harmless, in.Op)
}

var harmless = []blackbox4.Op{
	blackbox4.MOV, blackbox4.ADD, blackbox4.SUB, blackbox4.MUL, blackbox4.INC, blackbox4.DEC, blackbox4.AND, blackbox4.OR, blackbox4.XOR,
	blackbox4.NOT, blackbox4.SHL, blackbox4.SHR, blackbox4.CMP, blackbox4.HLT, blackbox4.NOP, blackbox4.BREAK,
	blackbox4.PRINT, blackbox4.NEWLINE, blackbox4.PRINTREG, blackbox4.PRINTCHAR, blackbox4.GETMODE, blackbox4.GETFAULT,
}

func (p *program) step(pc uint64) (flow.Step, bool) {
	in, ok := p.decode(pc)
	if !ok {
		return flow.Step{}, false
	}
	step := flow.Step{Size: in.Size, Falls: true}
	target, named := in.Target()
	inside := named && target < uint64(len(p.image.Bytes))
	switch in.Op {
	case blackbox4.HLT, blackbox4.RET, blackbox4.EXEC:
		step.Falls = false
	case blackbox4.JMP:
		step.Falls, step.Jumps, step.Indirect, step.Target = false, inside || !named, !named, target
	case blackbox4.JE, blackbox4.JNE, blackbox4.JL, blackbox4.JGE, blackbox4.JB, blackbox4.JAE:
		step.Jumps, step.Target = inside, target
	case blackbox4.CALL:
		step.Calls, step.Target = inside, target
	case blackbox4.SYSCALL, blackbox4.SYSRET, blackbox4.FAULTRET:
		step.Falls, step.Jumps, step.Indirect = false, true, true
	}
	if p.followsFaults && mayFault(&in) && !step.Jumps && !step.Calls {
		step.Jumps, step.Indirect = true, true
	}
	return step, true
}

func (p *program) findFrames(exports []uint64, forGo bool) {
	p.frames = map[uint64]uint64{}
	var varying []uint64
	note := func(addr, size uint64) {
		if known, called := p.frames[addr]; called && known != size {
			varying = append(varying, addr)
		}
		p.frames[addr] = size
	}
	for _, pc := range p.graph.Addresses() {
		if in, _ := p.decode(pc); in.Op == blackbox4.CALL {
			note(in.Operands[0].Value, in.Operands[1].Value)
		}
	}
	if forGo {
		sizes := blackbox4.FrameSizes(p.image.Bytes)
		for _, addr := range slices.Concat(exports, slices.Collect(maps.Keys(p.frames))) {
			note(addr, blackbox4.FrameFor(sizes, addr))
		}
	}
	for _, addr := range varying {
		delete(p.frames, addr)
	}
}

// changesMode reports whether the program may ever be in protected mode.
func (p *program) changesMode() bool {
	return p.computesJumps || p.uses[blackbox4.DROPPRIV] || p.uses[blackbox4.SYSRET] || p.uses[blackbox4.FAULTRET]
}

// restricts reports whether a slot of the heap may ever lack a right. Any byte may run after a computed jump.
func (p *program) restricts() bool {
	return p.uses[blackbox4.SETPERM] || p.computesJumps || p.uses[blackbox4.FAULTRET]
}
