package x366

import "github.com/vm2go/vm2go/runtime/x366"

func (c *cpu) syscall(number uint16) {
	r := &c.R
	ax, bx, cx, dx := r[x366.AX], r[x366.BX], r[x366.CX], r[x366.DX]
	switch number {
	case x366.SysExit:
		c.Halt()
	case x366.SysPrintChar:
		c.PrintByte(uint8(ax))
	case x366.SysPrintString:
		c.PrintString(ax)
	case x366.SysPrintInt:
		c.PrintInt(uint64(int16(ax)))
	case x366.SysReadChar:
		c.answer(c.ReadChar())
	case x366.SysReadInt:
		c.answer(c.ReadInt())
	case x366.SysReadString:
		c.answer(c.ReadString(ax, bx))
	case x366.SysAtoi:
		if n, end, ok := c.Atoi(ax); ok {
			r[x366.AX], r[x366.BX] = n, end
		}
	case x366.SysSbrk:
		r[x366.AX], r[x366.HP] = r[x366.HP], r[x366.HP]+ax
	case x366.SysScreen:
		c.OpenScreen()
	case x366.SysSetColor:
		c.SetColor(ax)
	case x366.SysDrawPixel:
		c.DrawPixel(ax, bx)
	case x366.SysDrawLine:
		c.DrawLine(ax, bx, cx, dx)
	case x366.SysDrawRect:
		c.DrawRect(ax, bx, cx, dx, r[x366.SI])
	case x366.SysDrawCircle:
		c.DrawCircle(ax, bx, cx, dx)
	case x366.SysClearScreen:
		c.ClearScreen()
	case x366.SysDrawText:
		c.DrawText(ax, bx, cx)
	case x366.SysPaintDisplay:
		c.PaintDisplay()
	case x366.SysSleep:
		c.SleepMillis(ax)
	case x366.SysReadFile:
		c.answer(c.ReadFile(ax, bx, cx))
	case x366.SysMalloc:
		r[x366.AX], r[x366.HP] = c.Malloc(ax, r[x366.HP], r[x366.SP])
	case x366.SysFree:
		c.Free(ax)
	default:
		c.Faultf("unknown syscall %d", number)
	}
}

// answer puts a syscall's result in AX, unless it failed.
func (c *cpu) answer(value uint16, ok bool) {
	if ok {
		c.R[x366.AX] = value
	}
}
