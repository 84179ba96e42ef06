package blackbox4

import "github.com/vm2go/vm2go/runtime/blackbox4"

// give puts a service's result into a place, unless the service has failed.
func give(place *uint64, result uint64, ok bool) bool {
	if ok {
		*place = result
	}
	return ok
}

// trap attempts the instructions about modes and handlers, and passes the others on.
func (c *cpu) trap(a, b uint64) bool {
	switch c.in.Op {
	case blackbox4.SYSCALL:
		handler, ok := c.Syscall(uint8(a), c.next)
		return c.goOnAt(handler, ok)
	case blackbox4.FAULTRET:
		return c.goOnAt(c.FaultReturn())
	case blackbox4.SYSRET:
		c.next = c.SyscallReturn()
	case blackbox4.DROPPRIV:
		c.DropPrivilege()
	case blackbox4.REGSYSCALL:
		c.HandleSyscall(uint8(a), b)
	case blackbox4.REGFAULT:
		if a >= blackbox4.NoFault {
			return c.invalid(blackbox4.BadFault)
		}
		c.HandleFault(uint8(a), b)
	case blackbox4.HLT:
		return c.Exit(uint8(a))
	case blackbox4.EXEC:
		return c.Exec()
	default:
		return c.output(a, b)
	}
	return true
}

func (c *cpu) goOnAt(addr uint64, ok bool) bool {
	if ok {
		c.next = addr
	}
	return ok
}

func (c *cpu) output(a, b uint64) bool {
	switch c.in.Op {
	case blackbox4.WRITE:
		if a == 1 {
			c.PrintText(c.in.Text)
		} else {
			c.PrintError(c.in.Text)
		}
	case blackbox4.PRINT, blackbox4.PRINTCHAR:
		c.PrintByte(uint8(a))
	case blackbox4.NEWLINE:
		c.PrintByte('\n')
	case blackbox4.PRINTREG:
		c.PrintInt(a)
	case blackbox4.EPRINTREG:
		c.ErrorInt(a)
	case blackbox4.EPRINTCHAR:
		c.ErrorByte(uint8(a))
	case blackbox4.PRINTSTR:
		return c.PrintString(uint32(a))
	case blackbox4.EPRINTSTR:
		return c.ErrorString(uint32(a))
	case blackbox4.CLRSCR:
		c.PrintText(blackbox4.ClearScreen)
	case blackbox4.PRINTSTACKSIZE:
		c.PrintInt(c.Size)
	case blackbox4.DUMPREGS:
		for number, value := range c.R {
			c.DumpRegister(uint8(number), value)
		}
	case blackbox4.FOPEN:
		return c.OpenFile(uint8(a), uint8(b), c.in.Text)
	case blackbox4.FCLOSE:
		return c.CloseFile(uint8(a))
	case blackbox4.FWRITE:
		return c.WriteFile(uint8(a), uint8(b))
	case blackbox4.FSEEK:
		c.SeekFile(uint8(a), b)
	case blackbox4.SLEEP:
		return c.SleepMillis(a)
	case blackbox4.FREAD:
		result, ok := c.ReadFile(uint8(a))
		return give(c.places[1], result, ok)
	default:
		result, ok := c.input(b)
		return give(c.places[0], result, ok)
	}
	return true
}

// input attempts an instruction that gives its first register a value.
func (c *cpu) input(b uint64) (result uint64, ok bool) {
	switch c.in.Op {
	case blackbox4.LOADSTR:
		if handle := c.element(c.Handles(), b, blackbox4.BadString); handle != nil {
			return *handle, true
		}
		return 0, false
	case blackbox4.READ:
		return c.ReadInt()
	case blackbox4.READSTR:
		return c.ReadString()
	case blackbox4.READCHAR:
		return c.ReadChar()
	case blackbox4.GETKEY:
		return c.ReadKey()
	case blackbox4.GETARG:
		return c.Argument(b)
	case blackbox4.GETENV:
		return c.Environment(c.in.Text)
	case blackbox4.RAND:
		return c.Between(b, c.values[2]), true
	case blackbox4.GETARGC:
		return c.ArgumentCount(), true
	case blackbox4.GETMODE:
		return c.Mode(), true
	}
	return c.CurrentFault(), true
}
