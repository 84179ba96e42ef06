package bof

import (
	"bytes"
	"fmt"

	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/bof"
)

var (
	endSection = &ir.HostFunc{Name: "EndSection", Results: []ir.Type{ir.U64, ir.Bool}, Reads: ir.AllMemory}
	setFrame   = &ir.HostFunc{Name: "SetFrame"}
	growHeap   = &ir.HostFunc{Name: "GrowHeap", Results: []ir.Type{ir.Bool}, Moves: true}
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
		printText := &ir.HostFunc{Name: "Print", Results: []ir.Type{ir.Bool}, Reads: ir.AllMemory, Sources: []int{2}, Prints: l.printed}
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
		l.Fail(fmt.Sprint("unknown syscall ", number))
	}
}

// printed returns what syscall 4 prints of the image, for a level, a length and an address.
func (l *lifter) printed(args []uint64) (text string, from ir.Span, ok bool) {
	level, length, addr := args[0], args[1], args[2]
	if level != 0 || length == 0 || length > 4096 || addr > l.ProgramEnd || length > l.ProgramEnd-addr {
		return "", from, false
	}
	found, _, _ := bytes.Cut(l.image[addr:][:length], []byte{0})
	return string(found), ir.Span{Start: addr, End: addr + min(uint64(len(found))+1, length)}, true
}
