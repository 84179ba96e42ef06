package blackbox

import (
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/blackbox"
)

var ok = []ir.Type{ir.Bool}

var (
	printByte   = &ir.HostFunc{Name: "PrintByte"}
	printText   = &ir.HostFunc{Name: "PrintText", TakesText: true}
	printError  = &ir.HostFunc{Name: "PrintError", TakesText: true}
	printString = &ir.HostFunc{Name: "PrintString", Results: ok}
	openFile    = &ir.HostFunc{Name: "OpenFile", Results: ok, TakesText: true}
	closeFile   = &ir.HostFunc{Name: "CloseFile", Results: ok}
	readFile    = &ir.HostFunc{Name: "ReadFile", Results: []ir.Type{ir.U64, ir.Bool}}
	writeFile   = &ir.HostFunc{Name: "WriteFile", Results: ok}
	seekFile    = &ir.HostFunc{Name: "SeekFile", Results: ok}

	checkIndex = &ir.HostFunc{Name: "CheckIndex", Results: ok}

	// Growing moves the slots but changes none. Shrinking clears some.
	extend   = &ir.HostFunc{Name: "Extend", Results: ok, Moves: true}
	resizers = map[blackbox.Op]*ir.HostFunc{
		blackbox.ALLOC:  {Name: "Alloc", Results: ok, Moves: true},
		blackbox.GROW:   {Name: "Grow", Results: ok, Moves: true},
		blackbox.RESIZE: {Name: "Resize", Results: ok, Moves: true, Writes: ir.AllMemory},
		blackbox.FREE:   {Name: "Free", Results: ok, Moves: true, Writes: ir.AllMemory},
	}
)

func (l *lifter) useHost() {
	small := func(i int) *ir.Value { return l.Const(ir.U8, l.in.Operands[i]) }
	switch l.in.Op {
	case blackbox.WRITE:
		if l.in.Operands[0] == 1 {
			l.Host(printText, l.in.Text)
		} else {
			l.Host(printError, l.in.Text)
		}
	case blackbox.NEWLINE:
		l.Host(printByte, "", l.Const(ir.U8, '\n'))
	case blackbox.PRINT:
		l.Host(printByte, "", small(0))
	case blackbox.PRINTREG:
		l.Host(l.printInt(), "", l.wide(0))
	case blackbox.PRINTSTR:
		l.Try(printString, "", l.operand(0))
	case blackbox.PRINTSTACKSIZE:
		l.Host(l.printInt(), "", l.Get(l.capacity))
	case blackbox.FOPEN:
		l.Try(openFile, l.in.Text, small(0), small(1))
	case blackbox.FCLOSE:
		l.Try(closeFile, "", small(0))
	case blackbox.FREAD:
		l.setOperand(1, l.Try(readFile, "", small(0))[0])
	case blackbox.FWRITE:
		l.Try(writeFile, "", small(0), l.operand(1))
	case blackbox.FSEEK:
		l.Try(seekFile, "", small(0), l.operand(1))
	}
}

func (l *lifter) printInt() *ir.HostFunc { return &ir.HostFunc{Name: "PrintInt", Signed: l.Lean()} }
