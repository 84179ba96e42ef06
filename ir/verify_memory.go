package ir

import (
	"errors"
	"fmt"
	"slices"
	"sort"
)

// verifyMemory checks as much of an access's class as its form shows. Whether
// the guard that made the class true is still there, only a run can tell.
func (v *Value) verifyMemory() error {
	f := v.Block.Func
	access := v.Op == Load || v.Op == Store || v.Op == Defer
	switch {
	case v.Class != Anywhere && f.Machine.Stack == nil:
		return fmt.Errorf("has the class %s on a machine with no stack", v.Class)
	case (v.Class == Frame || v.Class.Fenced()) && f.Layout == nil:
		return fmt.Errorf("has the class %s in a function with no frame", v.Class)
	case v.Class == Private && f.Layout != nil:
		return errors.New("is still private, in a function whose frame is laid out")
	case v.Class == Frame && (!access || v.Address() != f.Layout.Base || !f.Layout.Covers(v.Offsets())):
		return errors.New("is not at a fixed place in the frame")
	case v.Op == Valid && v.Class.Fenced() != (len(v.Args) == 3), v.Op == Valid && v.Class.Fenced() && v.Args[2] != f.Layout.Base:
		return errors.New("must name the frame's base exactly if it is fenced")
	case v.Op == Load && v.Zone == nil && (v.Class != Anywhere || v.Address().Op != Const):
		return errors.New("has no zone, so it must be of a constant address and promise nothing")
	case access && f.Machine.Backed != (Extent{}) && !v.staysWithin(f.Machine.Backed):
		return errors.New("could reach outside the machine's own memory")
	}
	return nil
}

// staysWithin reports whether an access does so whatever values it is given, going only by their types.
func (v *Value) staysWithin(backed Extent) bool {
	addresses, bounded := possible(v.Address())
	offsets := v.Offsets()
	return bounded && backed.Covers(Extent{addresses.Low + offsets.Low, addresses.High - 1 + offsets.High})
}

// possible covers the values of an address, if it is a narrow value, perhaps widened and scaled.
func possible(v *Value) (values Extent, bounded bool) {
	const widest, mostShift = 32, 8
	switch {
	case v.Op == Const:
		return Extent{int64(v.Imm), int64(v.Imm) + 1}, true
	case v.Type.Bits() <= widest:
		return Extent{0, int64(v.Type.Mask()) + 1}, true
	case v.Op == Zext:
		return possible(v.Args[0])
	case v.Op == Sext:
		half := int64(1) << (v.Args[0].Type.Bits() - 1)
		return Extent{-half, half}, true
	case v.Op == Shl && v.Args[1].Imm <= mostShift:
		values, bounded = possible(v.Args[0])
		return Extent{values.Low << v.Args[1].Imm, values.High << v.Args[1].Imm}, bounded
	}
	return Extent{}, false
}

// A zoneVerifier checks each zone of a function once.
type zoneVerifier struct {
	machine *Machine
	seen    map[zoneUse]bool
}

type zoneUse struct {
	*Zone
	written bool
}

func (z *zoneVerifier) verify(v *Value) error {
	use := zoneUse{v.Zone, v.Op != Load && v.Op != Valid}
	if z.seen[use] || z.machine.Memory == nil {
		return nil
	}
	if z.seen == nil {
		z.seen = map[zoneUse]bool{}
	}
	z.seen[use] = true
	fixed := z.machine.Fixed
	for _, region := range use.Regions {
		holds := func(memory Region) bool {
			return memory.Covers(region.Span) && (region.Size == nil || region.Size == memory.Size)
		}
		if !region.Empty() && !slices.ContainsFunc(z.machine.Memory.Regions, holds) {
			return fmt.Errorf("has the zone %s, which is not within the machine's memory", use.Name)
		}
		next := sort.Search(len(fixed), func(i int) bool { return fixed[i].End > region.Start })
		if use.written && next < len(fixed) && fixed[next].Overlaps(region.Span) {
			return fmt.Errorf("has the zone %s, which holds code that is taken as unchanged", use.Name)
		}
	}
	return nil
}

// verifyLean checks that nothing in a lean program needs the interpreter.
func (v *Value) verifyLean() error {
	switch {
	case v.Op == Resume, v.Op == Defer, v.Op == Valid, v.Op == State && len(v.Args) > 0:
		return errors.New("is in a lean program")
	case (v.Op == Guard || v.Op == Exit) && (v.Ending == Leaves || v.Target() != nil):
		return errors.New("does not end the lean run")
	case v.Object != nil && v.Object.Kind != Area && v.Op != Repeat && v.Op != Move && v.Accessed() != v.Object.Element:
		return errors.New("is not of its object's type")
	}
	return nil
}
