package check

import (
	"slices"
	"strings"
	"testing"

	"github.com/vm2go/vm2go/backend/toolchain"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/ir"
)

const source = `    SYSCALL READ_INT
    MOV CX, 1000
again:
    ADD SI, AX
    LOOP again
    MOV BX, 7
    DIV BX
    INC DI
    MOV BX, AX
    SYSCALL PRINT_INT
    HLT
`

// checkWith makes the division signed, in the builds that when accepts.
func checkWith(t *testing.T, when func(*ir.Program) bool) *Report {
	t.Setenv(toolchain.CacheVariable, t.TempDir())
	g, diagnostics := driver.Parse("divide.asm", []byte(source), guest.Options{})
	if g == nil {
		t.Fatal(diagnostics)
	}
	c := &Case{Stdin: []byte("-70"), Guest: g.Tampered(func(p *ir.Program, _ bool) {
		for _, f := range p.Funcs {
			for v := range f.Values {
				if v.Op == ir.DivU && when(p) {
					v.Op = ir.DivS
				}
			}
		}
	})}
	report, err := c.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func expect(t *testing.T, report *Report, parts ...string) {
	for _, part := range parts {
		if !strings.Contains(report.String(), part) {
			t.Errorf("no %q in:\n%s", part, report)
		}
	}
}

func TestADifferenceIsBisected(t *testing.T) {
	expect(t, checkWith(t, func(*ir.Program) bool { return true }),
		"DIFF  divide.asm: 2008 instructions",
		`standard output from byte 0: interpreter "9352", native "-10"`,
		"first part at step 2004:\n    divide.asm:7: DIV BX\n    0x0032: DIV BX\n",
		"AX: interpreter 0x2488, native 0xFFF6",
		"uint16(int16(ax) / 7)")
}

func TestADifferenceThatCountingHides(t *testing.T) {
	uncounted := func(p *ir.Program) bool {
		return !slices.ContainsFunc(p.Machine.Regs, func(r *ir.Reg) bool { return r.Name == "steps" })
	}
	expect(t, checkWith(t, uncounted), "vanishes once steps are counted", "DI: interpreter 0x0001, native 0x0001")
}
