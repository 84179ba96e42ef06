package benchmarks

import (
	"fmt"
	"os"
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

// shapes holds BOF programs of n parts, each hard on another stage.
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
}

// BenchmarkTranslate compares emitting a program with emitting one a tenth its size.
func BenchmarkTranslate(b *testing.B) {
	dir, vm2go := workspace(b)
	for _, shape := range shapes {
		b.Run(shape.name, func(b *testing.B) {
			emit := func(n int) []string {
				path := filepath.Join(dir, fmt.Sprint(n, ".asm"))
				if err := os.WriteFile(path, []byte(shape.source(n)), 0o666); err != nil {
					b.Fatal(err)
				}
				return []string{vm2go, "emit", "--machine", "bof", path, "-o", b.TempDir()}
			}
			report(b, ratio(2, timing(b, emit(10*shape.n)...), timing(b, emit(shape.n)...)), "x-time")
		})
	}
}
