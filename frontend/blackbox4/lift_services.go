package blackbox4

import (
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/blackbox4"
)

var (
	giving         = []ir.Type{ir.U64}
	attemptedValue = []ir.Type{ir.U64, ir.Bool}
)

// method describes one of the runtime's, none of which below touches the cells.
func method(name string, results []ir.Type) *ir.HostFunc {
	return &ir.HostFunc{Name: name, Results: results}
}

func withText(name string, results []ir.Type) *ir.HostFunc {
	return &ir.HostFunc{Name: name, Results: results, TakesText: true}
}

// The methods that give a register its value: always, or unless they end the run.
var (
	queries = map[blackbox4.Op]string{blackbox4.GETARGC: "ArgumentCount", blackbox4.GETMODE: "Mode", blackbox4.GETFAULT: "CurrentFault"}
	readers = map[blackbox4.Op]string{
		blackbox4.READ: "ReadInt", blackbox4.READSTR: "ReadString", blackbox4.READCHAR: "ReadChar", blackbox4.GETKEY: "ReadKey",
	}
)

func (l *lifter) byteOf(p place) *ir.Value {
	v := p.load()
	if v.Op == ir.Const {
		return l.Const(ir.U8, v.Imm)
	}
	return l.Convert(ir.Trunc, ir.U8, v)
}

// serve lifts the instructions that the runtime carries out.
func (l *lifter) serve(first, second place) {
	switch op, in := l.in.Op, &l.in; {
	case queries[op] != "":
		first.store(l.Host(method(queries[op], giving), "")[0])
	case readers[op] != "":
		first.store(l.Try(method(readers[op], attemptedValue), "")[0])
	case op == blackbox4.RAND:
		first.store(l.Host(method("Between", giving), "", second.load(), l.quad(in.Operands[2].Value))[0])
	case op == blackbox4.LOADSTR && in.Operands[1].Value >= uint64(len(l.handles)):
		l.fail(blackbox4.BadString)
	case op == blackbox4.LOADSTR:
		first.store(l.quad(l.handles[in.Operands[1].Value]))
	case op == blackbox4.GETARG:
		first.store(l.attempt(method("Argument", attemptedValue), "", second.load())[0])
	case op == blackbox4.GETENV:
		first.store(l.attempt(withText("Environment", attemptedValue), in.Text)[0])
	case op == blackbox4.SLEEP:
		l.Try(method("SleepMillis", attempted), "", first.load())
	case op == blackbox4.HLT && in.Operands[0].Value == 0:
		l.Halt()
	case op == blackbox4.HLT:
		l.Try(method("Exit", attempted), "", l.byteOf(first))
		l.Halt()
	case op == blackbox4.EXEC:
		l.Try(method("Exec", attempted), "")
		l.Halt()
	case op >= blackbox4.SYSCALL && op <= blackbox4.FAULTRET:
		l.trap(first, second)
	case op >= blackbox4.FOPEN && op <= blackbox4.FSEEK:
		l.useFile(first, second)
	default:
		l.print(first)
	}
}

func (l *lifter) trap(first, second place) {
	switch op := l.in.Op; {
	case op == blackbox4.SYSCALL:
		handler := l.attempt(method("Syscall", attemptedValue), "", l.byteOf(first), l.quad(l.Next))[0]
		l.GotoAmong(handler, l.syscallHandlers[uint8(l.in.Operands[0].Value)])
	case op == blackbox4.SYSRET:
		l.GotoAmong(l.Host(method("SyscallReturn", giving), "")[0], l.syscallReturns)
	case op == blackbox4.FAULTRET:
		l.GotoIndirect(l.attempt(method("FaultReturn", attemptedValue), "")[0])
	case op == blackbox4.DROPPRIV:
		l.Host(method("DropPrivilege", nil), "")
	case op == blackbox4.SETPERM:
		l.Host(method("SetPermissions", nil), "", l.wide(l.Get(l.size)), first.load(), second.load(), l.Const(ir.U8, uint64(l.in.Granted())))
	case op == blackbox4.REGSYSCALL:
		l.Host(method("HandleSyscall", nil), "", l.byteOf(first), second.load())
	case l.in.Operands[0].Value >= blackbox4.NoFault:
		l.fail(blackbox4.BadFault)
	default:
		l.Host(method("HandleFault", nil), "", l.byteOf(first), second.load())
	}
}

func (l *lifter) useFile(first, second place) {
	switch l.in.Op {
	case blackbox4.FOPEN:
		l.attempt(withText("OpenFile", attempted), l.in.Text, l.byteOf(first), l.byteOf(second))
	case blackbox4.FCLOSE:
		l.Try(method("CloseFile", attempted), "", l.byteOf(first))
	case blackbox4.FREAD:
		second.store(l.attempt(method("ReadFile", attemptedValue), "", l.byteOf(first))[0])
	case blackbox4.FWRITE:
		l.attempt(method("WriteFile", attempted), "", l.byteOf(first), l.byteOf(second))
	default:
		l.Host(method("SeekFile", nil), "", l.byteOf(first), second.load())
	}
}

func (l *lifter) print(first place) {
	printInt := &ir.HostFunc{Name: "PrintInt", Signed: l.Lean()}
	switch stream := l.in.Operands[0].Value; l.in.Op {
	case blackbox4.WRITE:
		if name, known := map[uint64]string{1: "PrintText", 2: "PrintError"}[stream]; known {
			l.Host(withText(name, nil), l.in.Text)
		} else {
			l.fail(blackbox4.BadStream)
		}
	case blackbox4.PRINT, blackbox4.PRINTCHAR:
		l.Host(method("PrintByte", nil), "", l.byteOf(first))
	case blackbox4.NEWLINE:
		l.Host(method("PrintByte", nil), "", l.Const(ir.U8, '\n'))
	case blackbox4.PRINTREG:
		l.Host(printInt, "", first.load())
	case blackbox4.PRINTSTACKSIZE:
		l.Host(printInt, "", l.wide(l.Get(l.size)))
	case blackbox4.EPRINTREG:
		l.Host(method("ErrorInt", nil), "", first.load())
	case blackbox4.EPRINTCHAR:
		l.Host(method("ErrorByte", nil), "", l.byteOf(first))
	case blackbox4.PRINTSTR:
		l.attempt(method("PrintString", attempted), "", l.Convert(ir.Trunc, ir.U32, first.load()))
	case blackbox4.EPRINTSTR:
		l.attempt(method("ErrorString", attempted), "", l.Convert(ir.Trunc, ir.U32, first.load()))
	case blackbox4.CLRSCR:
		l.Host(withText("PrintText", nil), blackbox4.ClearScreen)
	default:
		for number, r := range l.regs {
			l.Host(method("DumpRegister", nil), "", l.Const(ir.U8, uint64(number)), l.Get(r))
		}
	}
}
