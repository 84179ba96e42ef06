package evaluate

import (
	"bytes"
	"reflect"

	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/engine"
)

// host calls a method of the machine. Where memory is small enough to compare,
// it checks that the method writes only what its description says.
func (e *evaluator) host(v *ir.Value, args []uint64) []uint64 {
	const largestCompared = 32 << 10
	if e.objects != nil || e.lifted.Machine.CellBits != 8 || len(e.machine.Memory()) > largestCompared {
		return e.invoke(v, args)
	}
	e.before = append(e.before[:0], e.machine.Memory()...)
	results := e.invoke(v, args)
	after := e.machine.Memory()
	for _, span := range e.lifted.Code {
		if !bytes.Equal(e.before[span.Start:span.End], after[span.Start:span.End]) {
			violate(v, "%s has overwritten translated code", v.Host.Name)
		}
	}
	start, end := min(v.Host.Writes.Start, uint64(len(after))), min(v.Host.Writes.End, uint64(len(after)))
	if !bytes.Equal(e.before[:start], after[:start]) || !bytes.Equal(e.before[end:], after[end:]) {
		violate(v, "%s writes memory that its description leaves out", v.Host.Name)
	}
	return results
}

func (e *evaluator) invoke(v *ir.Value, args []uint64) []uint64 {
	method, known := e.methods[v.Host.Name]
	if !known {
		method = reflect.ValueOf(e.machine).MethodByName(v.Host.Name)
		e.methods[v.Host.Name] = method
	}
	if v.Host.TakesText {
		return callWith(method, args, reflect.ValueOf(v.Text))
	}
	return callWith(method, args)
}

func callWith(method reflect.Value, args []uint64, more ...reflect.Value) (results []uint64) {
	var in []reflect.Value
	for i, n := range args {
		in = append(in, reflect.ValueOf(n).Convert(method.Type().In(i)))
	}
	for _, out := range method.Call(append(in, more...)) {
		if out.Kind() == reflect.Bool {
			results = append(results, uint64(engine.Bit(out.Bool())))
		} else {
			results = append(results, out.Uint())
		}
	}
	return results
}
