package engine

// A dispatcher finds the translated code for an address.
type dispatcher[M Machine] struct {
	machine  M
	core     *Core
	routines []Routine[M]
	code     []Span
	entries  []entry // by address
	checks   []check // by routine
}

// An entry's routine counts from 1, so that the zero entry is none.
type entry struct{ routine, index uint32 }

// A check remembers whether a routine's bytes were changed, as of one code version.
type check struct {
	version uint64
	changed bool
}

func newDispatcher[M Machine](p *Program[M], m M) *dispatcher[M] {
	d := &dispatcher[M]{machine: m, core: m.Shared(), routines: p.Routines, code: p.Code}
	if p.Routines != nil {
		d.entries = make([]entry, len(p.Image.Bytes))
		d.checks = make([]check, len(p.Routines))
	}
	for r, routine := range p.Routines {
		for i, addr := range routine.Entries {
			d.entries[addr] = entry{uint32(r + 1), uint32(i)}
		}
	}
	if p.Code != nil {
		d.core.translated = make([]bool, len(p.Image.Bytes))
	}
	for _, span := range p.Code {
		for addr := span.Start; addr < span.End; addr++ {
			d.core.translated[addr] = true
		}
	}
	return d
}

// enter runs the translated code at PC, and reports whether there was any.
func (d *dispatcher[M]) enter() bool {
	c := d.core
	if c.PC >= uint64(len(d.entries)) || d.entries[c.PC].routine == 0 {
		return false
	}
	e := d.entries[c.PC]
	routine, check := &d.routines[e.routine-1], &d.checks[e.routine-1]
	if check.version != c.codeVersion {
		check.version, check.changed = c.codeVersion, d.changed(routine.Code)
	}
	if check.changed || c.Untranslatable || !c.Running() {
		return false
	}
	routine.Run(d.machine, uint64(e.index))
	return true
}

func (d *dispatcher[M]) changed(spans []Span) bool {
	if spans == nil {
		spans = d.code
	}
	now, original := d.machine.Code(), d.core.Image.Bytes
	for _, s := range spans {
		if string(now[s.Start:s.End]) != original[s.Start:s.End] {
			return true
		}
	}
	return false
}
