package x366

import (
	"fmt"
	"slices"

	"github.com/vm2go/vm2go/frontend/diag"
	"github.com/vm2go/vm2go/runtime/x366"
)

// skipLeadingFunction puts a jump first if execution would otherwise start inside a function.
func (a *assembler) skipLeadingFunction() {
	instructions := slices.DeleteFunc(slices.Clone(a.items), func(it *item) bool { return it.section != code })
	labelled := func(it *item, name string) bool {
		return slices.ContainsFunc(it.labels, func(i int) bool { return a.labels.Symbols()[i].Name == name })
	}
	does := func(it *item, op x366.Op) bool { return it.form != nil && it.form.Op == op }
	if len(instructions) == 0 || labelled(instructions[0], "main") || labelled(instructions[0], "start") ||
		!slices.ContainsFunc(instructions, func(it *item) bool {
			return does(it, x366.CALL) && labelled(instructions[0], it.operands[0].label.Text)
		}) {
		return
	}

	target := -1
	for _, name := range [...]string{"main", "start"} {
		if target < 0 {
			target = slices.IndexFunc(instructions, func(it *item) bool { return labelled(it, name) })
		}
	}
	for i := 1; i < len(instructions) && target < 0; i++ {
		if does(instructions[i-1], x366.RET) && instructions[i].labels == nil {
			target = i
		}
	}
	if target < 0 {
		return
	}
	jump := &item{at: instructions[target].at, form: formsByMnemonic["JMP"][0]}
	jump.size = int(jump.form.Size)
	addr := x366.CodeStart + jump.size
	for _, it := range instructions[:target] {
		addr += it.size
	}
	jump.operands = []operand{{kind: x366.Word, expression: expression{number: integer(int64(addr))}}}
	pending := a.pending
	a.pending = nil
	a.source.Report(a.add(jump))
	if a.pending = pending; a.items[len(a.items)-1] == jump {
		a.items = slices.Insert(a.items[:len(a.items)-1], 0, jump)
	}
	a.source.Remark(diag.Note, instructions[0].at,
		fmt.Sprintf("the program begins with a function, so a JMP to line %d was put ahead of it", jump.at.Line()))
}
