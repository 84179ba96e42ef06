package bof

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/machine/generate"
	"github.com/vm2go/vm2go/runtime/bof"
)

func (b *writer) rewrite() {
	site := b.Label()
	instruction := generate.Pick(b.Writer, "syscall 5", "syscall 2", "mov r5, 0x0102030405060708", "cmp r5, 9", "inc r5 / inc r6 / shl r5, 1 / dec r6")
	first := generate.Pick(b.Writer, uint64(bof.Forms[b.IntN(len(bof.Forms))].Opcode), 0xFF, 0xFF, 0)
	// Two stores reach more than eight bytes of one instruction. The second may put back what was there.
	store := fmt.Sprintf("mov r7, $%s / mov r1, [r7] / shr r1, 8 / shl r1, 8 / mov r2, %d / or r1, r2 / mov [r7], r1", site, first)
	if b.Chance(30) {
		store = fmt.Sprintf("mov r7, $%s + 1 / mov r1, %d / mov [r7], r1", site, b.Between(1, 7))
	}
	if b.Chance(60) {
		store += fmt.Sprintf(" / mov r7, $%s + %d / mov r1, [r7] / mov [r7], r1", site, b.Between(1, 3))
	}
	b.PatchOnce(store, site+": / "+instruction, "mov r8, 2", "dec r8 / cmp r8, 0 / jg $")
}

// callThroughTable calls one of a few handlers from several sites. A careless table has an entry that is no handler.
func (b *writer) callThroughTable() {
	table := b.Label()
	handlers := make([]string, generate.Pick(b.Writer, 2, 2, 4, 4, 4, 4, 4, 128))
	for i := range handlers {
		handlers[i] = "$" + b.Label()
	}
	entries := slices.Clone(handlers)
	if b.Rarely(50) {
		entries[0] = generate.Pick(b.Writer, "$text", entries[1]+" + 2", "1")
	}
	b.data = append(b.data, table+": / dqw "+strings.Join(entries, ", "))
	for range b.Between(1, 3) {
		b.Say("mov r8, %d / and r8, %s / mov r7, $%s / add r7, r8 / mov r7, [r7] / call r7", 8*(len(handlers)-1), b.register(), table)
	}
	b.Later = append(b.Later, func() {
		b.slots, b.arguments = 0, 0
		for _, handler := range handlers {
			b.Define(handler[1:])
			if b.Say("inc %s", b.register()); len(handlers) < 8 {
				b.operation()
			}
			b.Say("ret")
		}
	})
}
