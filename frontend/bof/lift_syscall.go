package bof

import (
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/bof"
)

var (
	endSection = &ir.HostFunc{Name: "EndSection", Results: []ir.Type{ir.U64, ir.Bool}, Reads: ir.AllMemory}
	setFrame   = &ir.HostFunc{Name: "SetFrame"}
	growHeap   = &ir.HostFunc{Name: "GrowHeap", Results: []ir.Type{ir.Bool}, Moves: true}
	printText  = &ir.HostFunc{Name: "Print", Results: []ir.Type{ir.Bool}, Reads: ir.AllMemory}
	dump       = &ir.HostFunc{Name: "Dump"}
	openScreen = &ir.HostFunc{Name: "OpenScreen"}
)

func (l *lifter) syscall(number uint64) {
	switch number {
	case bof.SysSetFrame:
		l.Host(setFrame, "", l.get(1))
	case bof.SysHeapInfo:
		l.set(1, l.quad(l.Heap))
		l.set(2, l.Immediate(ir.DivU, l.Get(l.heapSize), bof.BlockSize))
	case bof.SysGrowHeap:
		l.Try(growHeap, "", l.get(1))
	case bof.SysPrint:
		l.Try(printText, "", l.get(1), l.get(2), l.get(3))
	case bof.SysDump:
		var args []*ir.Value
		for reg := range uint8(bof.PC) {
			args = append(args, l.get(reg+1))
		}
		l.Host(dump, "", append(args, l.flagsWord())...)
	case bof.SysScreenInfo:
		l.Host(openScreen, "")
		l.set(1, l.quad(l.Framebuffer))
		l.set(2, l.quad(bof.ScreenWidth))
		l.set(3, l.quad(bof.ScreenHeight))
	default:
		l.Interpret()
	}
}
