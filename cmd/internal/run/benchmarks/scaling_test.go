package benchmarks

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// repeated joins n copies of a text, with numbers in place of {i}, {next} and {mirror}.
func repeated(n int, format string) string {
	var out strings.Builder
	for i := range n {
		out.WriteString(strings.NewReplacer("{i}", fmt.Sprint(i), "{next}", fmt.Sprint(i+1), "{mirror}", fmt.Sprint(n-1-i)).Replace(format))
	}
	return out.String()
}

// shapes holds programs of n parts, each hard on another stage. They are for BOF, unless their names start with a machine's.
var shapes = []struct {
	name   string
	n      int
	source func(n int) string
}{
	{"chain-of-calls", 1000, func(n int) string {
		return "call $f0\nhlt\n" + repeated(n, "f{i}: inc r1\ncall $f{next}\nret\n") + fmt.Sprintf("f%d: ret\n", n)
	}},
	{"cycle-of-calls", 1000, func(n int) string {
		return "mov r2, 5\n" + repeated(n, "f{i}: dec r2\ncmp r2, 0\njl $e{i}\ncall $f{next}\ne{i}: ret\n") + fmt.Sprintf("f%d: call $f0\nret\n", n)
	}},
	{"blocks", 1000, func(n int) string {
		return repeated(n, "add r1, r2\ncmp r1, 5\njl $l{i}\ninc r2\nl{i}:\n") + "hlt\n"
	}},
	{"backward-blocks", 1000, func(n int) string {
		return fmt.Sprintf("jmp $l%d\nl0: hlt\n", n) + repeated(n, "l{next}: inc r1\ncmp r1, 5\njl $l{i}\ninc r2\njmp $l{i}\n")
	}},
	{"nested-loops", 200, func(n int) string {
		return repeated(n, "l{i}: inc r1\n") + repeated(n, "cmp r1, 5\njl $l{mirror}\n") + "hlt\n"
	}},
	{"frame-sections", 500, func(n int) string {
		return repeated(n, "s{i}: mov r1, $s{next}\nsyscall 1\nret\n") + fmt.Sprintf("s%d: hlt\n", n)
	}},
	{"sites-and-handlers", 200, func(n int) string { return computedCalls(n, n) }},
	{"jumps-and-targets", 200, func(n int) string {
		return repeated(n, "t{i}: inc r1\nmov r2, [r3]\njmp r2\n") + repeated(n, "dqw $t{i}\n")
	}},
	{"data-between-functions", 200, func(n int) string {
		return repeated(n, "call $f{i}\n") + "hlt\n" + repeated(n, "d{i}: dqw 0\nf{i}: mov r2, [r1]\nmov [r2], r1\nret\n")
	}},
	{"patched-operands", 200, func(n int) string {
		return repeated(n, "mov r1, $p{i} + 2\nmov [r1], r2\np{i}: mov r3, 0\nadd r2, r3\n") + "hlt\n"
	}},
	{"shared-tail", 200, func(n int) string {
		return repeated(n, "call $f{i}\n") + "hlt\n" + repeated(n, "f{i}: inc r1\n") + "ret\n"
	}},
	{"globals-in-a-loop", 100, func(n int) string {
		return "top:\n" + repeated(n, "mov r1, $g{i}\nmov r2, [r1]\ninc r2\nmov [r1], r2\n") + "cmp r2, 9\njl $top\nhlt\n" + repeated(n, "g{i}: dqw 0\n")
	}},
	{"blackbox-return-codes", 200, func(n int) string {
		return "$main\n" + repeated(n, "PUSH {i}\nJMP sub\n.back{i}:\n") + "HALT\n.sub:\nINC R01\nPOP R02\n" + repeated(n, "JZ R02, back{i}\nDEC R02\n")
	}},
	{"blackbox-slots", 200, func(n int) string {
		return "$main\n.top:\n" + repeated(n, "LOAD R01, {i}\nINC R01\nSTORE R01, {mirror}\n") + "JNZ R01, top\n"
	}},
	{"blackbox4-faults-and-returns", 40, func(n int) string {
		return ".main\nREGFAULT 4, handler\n" + repeated(n, "DIV R1, R2\nINC R2\n") + "HLT\nhandler:\nFAULTRET\n"
	}},
	{"blackbox4-syscalls-and-handlers", 25, func(n int) string {
		return ".main\n" + repeated(n, "REGSYSCALL {i}, h{i}\n") + "DROPPRIV\n" + repeated(n, "SYSCALL {i}\n") + "HLT\n" + repeated(n, "h{i}:\nINC R1\nSYSRET\n")
	}},
	{"x366-jumps-and-targets", 100, func(n int) string {
		return ".MEMORY 16K\n" + repeated(n, "t{i}: MOV BX, [SI]\nPUSH BX\nRET\n") + repeated(n, "DW t{i}\n")
	}},
	{"x366-patched-opcodes", 100, func(n int) string {
		return ".MEMORY 16K\n" + repeated(n, "MOV [p{i}], AX\np{i}: INC DX\n") + "HLT\n"
	}},
}

// computedCalls returns a BOF program whose sites each call through one table of handlers.
func computedCalls(sites, handlers int) string {
	return "mov r4, 1234\nmov r3, $table\n" + repeated(sites, "mov r2, [r3]\ncall r2\nmov r2, 8\nadd r3, r2\n") + "hlt\n" +
		repeated(handlers, "h{i}: mov r5, {i}\nadd r4, r5\nret\n") + "table:\n" + repeated(handlers, "dqw $h{i}\n")
}

// BenchmarkTranslate compares emitting a program with emitting one a tenth its size.
func BenchmarkTranslate(b *testing.B) { timeShapes(b) }

func BenchmarkLeanTranslate(b *testing.B) { timeShapes(b, "--lean") }

func timeShapes(b *testing.B, flags ...string) {
	dir, vm2go := workspace(b)
	for _, shape := range shapes {
		b.Run(shape.name, func(b *testing.B) {
			emit := func(n int) []string {
				path := filepath.Join(dir, fmt.Sprint(n, ".asm"))
				if err := os.WriteFile(path, []byte(shape.source(n)), 0o666); err != nil {
					b.Fatal(err)
				}
				prefix, _, _ := strings.Cut(shape.name, "-")
				machine := cmp.Or(map[string]string{"x366": "x366", "blackbox": "blackbox3", "blackbox4": "blackbox4"}[prefix], "bof")
				return append([]string{vm2go, "emit", "--machine", machine, path, "-o", b.TempDir()}, flags...)
			}
			large := emit(10 * shape.n)
			if flags != nil {
				if said, _ := exec.Command(large[0], large[1:]...).CombinedOutput(); bytes.Contains(said, []byte("over the limit")) {
					b.Skip("the larger program is refused")
				}
			}
			report(b, ratio(2, timing(b, large...), timing(b, emit(shape.n)...)), "x-time")
		})
	}
}
