package x366

import (
	"bytes"
	"fmt"

	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/x366"
)

var (
	ranOffEnd = &ir.HostFunc{Name: "RanOffEnd"}
	printByte = &ir.HostFunc{Name: "PrintByte"}
	printInt  = &ir.HostFunc{Name: "PrintInt"}
	printWord = &ir.HostFunc{Name: "PrintInt", Signed: true}
)

// A service is a syscall that is one runtime method, on whole registers.
type service struct {
	method        string
	in, out       []uint8
	canEnd        bool
	reads, writes ir.Span
	// sources and buffers list the arguments that point to text, and addresses the results that point.
	sources, buffers, addresses []int
}

const ax, bx, cx, dx, si, sp, hp = x366.AX, x366.BX, x366.CX, x366.DX, x366.SI, x366.SP, x366.HP

var services = map[uint16]service{
	x366.SysPrintString:  {method: "PrintString", in: []uint8{ax}, canEnd: true, reads: ir.AllMemory, sources: []int{0}},
	x366.SysReadChar:     {method: "ReadChar", out: []uint8{ax}, canEnd: true},
	x366.SysReadInt:      {method: "ReadInt", out: []uint8{ax}, canEnd: true},
	x366.SysReadString:   {method: "ReadString", in: []uint8{ax, bx}, out: []uint8{ax}, canEnd: true, writes: ir.AllMemory, buffers: []int{0}},
	x366.SysAtoi:         {method: "Atoi", in: []uint8{ax}, out: []uint8{ax, bx}, canEnd: true, reads: ir.AllMemory, sources: []int{0}, addresses: []int{1}},
	x366.SysScreen:       {method: "OpenScreen"},
	x366.SysSetColor:     {method: "SetColor", in: []uint8{ax}},
	x366.SysDrawPixel:    {method: "DrawPixel", in: []uint8{ax, bx}, reads: video, writes: video},
	x366.SysDrawLine:     {method: "DrawLine", in: []uint8{ax, bx, cx, dx}, reads: video, writes: video},
	x366.SysDrawRect:     {method: "DrawRect", in: []uint8{ax, bx, cx, dx, si}, reads: video, writes: video},
	x366.SysDrawCircle:   {method: "DrawCircle", in: []uint8{ax, bx, cx, dx}, reads: video, writes: video},
	x366.SysClearScreen:  {method: "ClearScreen", writes: video},
	x366.SysDrawText:     {method: "DrawText", in: []uint8{ax, bx, cx}, canEnd: true, reads: ir.AllMemory, writes: video, sources: []int{2}},
	x366.SysPaintDisplay: {method: "PaintDisplay", canEnd: true, reads: video},
	x366.SysSleep:        {method: "SleepMillis", in: []uint8{ax}, canEnd: true},
	x366.SysReadFile:     {method: "ReadFile", in: []uint8{ax, bx, cx}, out: []uint8{ax}, canEnd: true, reads: ir.AllMemory, writes: ir.AllMemory, sources: []int{0}, buffers: []int{1}},
	x366.SysMalloc:       {method: "Malloc", in: []uint8{ax, hp, sp}, out: []uint8{ax, hp}, addresses: []int{0, 1}},
	x366.SysFree:         {method: "Free", in: []uint8{ax}, canEnd: true},
}

func (l *lifter) syscall(number uint16) {
	switch s, known := services[number]; {
	case number == x366.SysExit:
		l.Halt()
	case number == x366.SysPrintChar:
		l.Host(printByte, "", l.Convert(ir.Trunc, ir.U8, l.get(ax)))
	case number == x366.SysPrintInt && l.Lean():
		l.Host(printWord, "", l.get(ax))
	case number == x366.SysPrintInt:
		l.Host(printInt, "", l.Convert(ir.Sext, ir.U64, l.get(ax)))
	case number == x366.SysSbrk:
		old := l.get(hp)
		l.set(hp, l.Binary(ir.Add, old, l.get(ax)))
		l.set(ax, old)
	case !known:
		l.Fail(fmt.Sprint("unknown syscall ", number))
	case s.writes == ir.AllMemory && l.exposedCode:
		l.Interpret()
	default:
		l.serve(s)
	}
}

func (l *lifter) serve(s service) {
	fn := &ir.HostFunc{Name: s.method, Reads: s.reads, Writes: s.writes, Sources: s.sources, Buffers: s.buffers, Addresses: s.addresses}
	if s.method == services[x366.SysPrintString].method {
		fn.Prints = l.stringAt
	}
	var args, results []*ir.Value
	for _, code := range s.in {
		args = append(args, l.get(code))
	}
	for range s.out {
		fn.Results = append(fn.Results, ir.U16)
	}
	if s.canEnd {
		fn.Results = append(fn.Results, ir.Bool)
		results = l.Try(fn, "", args...)
	} else {
		results = l.Host(fn, "", args...)
	}
	for i, code := range s.out {
		l.set(code, results[i])
	}
}

// stringAt returns the image's string at the first argument, if it ends there.
func (l *lifter) stringAt(args []uint64) (text string, from ir.Span, ok bool) {
	found, _, ok := bytes.Cut(l.image[min(args[0], uint64(len(l.image))):], []byte{0})
	return string(found), ir.Span{Start: args[0], End: args[0] + uint64(len(found)) + 1}, ok
}
