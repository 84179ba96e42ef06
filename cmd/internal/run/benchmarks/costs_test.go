//go:build linux

package benchmarks

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/frontend/guest"
)

// fresh writes a file in which %d is a new number, so that no cache has seen it.
func fresh(b *testing.B, dir, name, text string) string {
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(strings.Replace(text, "%d", fmt.Sprint(rand.IntN(30000)), 1)), 0o666); err != nil {
		b.Fatal(err)
	}
	return path
}

// megabytes gives the largest resident size of a process and its children.
func megabytes(state *os.ProcessState) float64 {
	return float64(state.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6
}

const goHello = "package main\n\nimport \"fmt\"\n\nfunc main() { fmt.Println(\"hello %d\") }\n"

var hellos = []struct{ machine, file, source string }{
	{"x366", "hello.asm", "text: DB \"hello %d\", 0\nMOV AX, text\nSYSCALL PRINT_STRING\nHLT\n"},
	{"blackbox", "hello.bbx", "WRITE 1 \"hello %d\"\n"},
	{"bof", "hello.asm", "mov r2, 5\nmov r3, $text\nsyscall 4\nhlt\ntext: db \"hello %d\"\n"},
}

func BenchmarkHello(b *testing.B) {
	dir, vm2go := workspace(b)
	plain := filepath.Join(dir, "plain")
	goBuild := func() time.Duration {
		return timing(b, "go", "build", "-o", plain, fresh(b, dir, "hello.go", goHello))()
	}
	for _, hello := range hellos {
		b.Run(hello.machine, func(b *testing.B) {
			firstRun := func() time.Duration { return timing(b, vm2go, "run", fresh(b, dir, hello.file, hello.source))() }
			report(b, ratio(5, firstRun, goBuild), "first-run/go-build")
			guest := filepath.Join(dir, hello.machine)
			run(b, vm2go, "build", filepath.Join(dir, hello.file), "-o", guest)
			report(b, ratio(200, timing(b, guest), timing(b, plain)), "start/go-start")
			// A child's peak includes what it had before exec, so a small shell starts it.
			_, state := run(b, "sh", "-c", `"$0"; true`, guest)
			report(b, megabytes(state), "MB-resident-at-most")
		})
	}
}

// blackboxProgram returns about n instructions on 60 registers, in short loops.
func blackboxProgram(n int) string {
	random := rand.New(rand.NewPCG(1, 1))
	var out strings.Builder
	out.WriteString("$main\nLOAD R01, 0\nMOV R02, %d\n")
	for i := range n / 20 {
		r := func() int { return random.IntN(60) }
		fmt.Fprintf(&out, "MOV R90, 3\n.loop%d:\n", i)
		for range 3 {
			fmt.Fprintf(&out, "ADD R%d, R%d\nMUL R%d, R%d\nCMP R%d, R%d\n", r(), r(), r(), r(), r(), r())
		}
		fmt.Fprintf(&out, "PUSH R%d\nPOP R%d\nLOAD R%d, 7\nSTORE R%d, 9\n", r(), r(), r(), r())
		fmt.Fprintf(&out, "JZ R%d, zero%d\nDIV R%d, R%[1]d\n.zero%[2]d:\n", r(), i, r())
		fmt.Fprintf(&out, "INC R%d\nDEC R90\nJNZ R90, loop%d\nPRINT_REG R%d\n", r(), i, r())
	}
	return out.String()
}

// x366Program returns functions with frames, loops and pointers, of 76 bytes each with their calls.
func x366Program(functions int) string {
	var calls, bodies strings.Builder
	for i := range functions {
		fmt.Fprintf(&calls, "CALL f%d\n", i)
		fmt.Fprintf(&bodies, `f%d: PUSH BP
MOV BP, SP
SUB SP, 4
MOV [BP-2], AX
MOV CX, 5
loop%[1]d: MOV BX, [BP-2]
AND BX, 31
ADD BX, buffer
MOV DX, [BX]
CMP DX, SI
JL skip%[1]d
XOR SI, %[1]d
MOV [BX], SI
skip%[1]d: INC [BP-2]
LOOP loop%[1]d
ADD AX, DX
MOV SP, BP
POP BP
NOP
RET
`, i)
	}
	return ".MEMORY 16K\nbuffer: DB 64 DUP(0)\nmain: MOV AX, %d\n" + calls.String() + "HLT\n" + bodies.String()
}

func bofProgram(n int) string {
	var out strings.Builder
	for i := range n / 4 {
		fmt.Fprintf(&out, "l%d: mov r1, [r2 + 8]\nadd r1, r3\ncmp r1, 5\njl $l%[1]d\n", i)
	}
	return out.String()
}

func BenchmarkBuild(b *testing.B) {
	dir, vm2go := workspace(b)
	for _, c := range []struct {
		name, file, large, small string
		runs                     int
	}{
		{"blackbox-100000-over-10000", "a.bbx", blackboxProgram(100_000), blackboxProgram(10_000), 1},
		{"x366-16K-over-hello", "a.asm", x366Program(212), hellos[0].source, 3},
		{"bof-60-sites-and-handlers-over-6", "a.asm", "mov r6, %d\n" + computedCalls(60, 60), "mov r6, %d\n" + computedCalls(6, 6), 3},
		{"bof-1200-handlers-over-120", "a.asm", "mov r6, %d\n" + computedCalls(1, 1200), "mov r6, %d\n" + computedCalls(1, 120), 2},
	} {
		b.Run(c.name, func(b *testing.B) {
			peaks := map[string]float64{}
			build := func(source string) func() time.Duration {
				return func() time.Duration {
					took, state := run(b, vm2go, "build", fresh(b, dir, c.file, source), "-o", filepath.Join(dir, "out"))
					peaks[source] = max(peaks[source], megabytes(state))
					return took
				}
			}
			build(c.small)()
			report(b, ratio(c.runs, build(c.large), build(c.small)), "x-time")
			report(b, peaks[c.large], "MB-largest-process")
			report(b, peaks[c.large]/peaks[c.small], "x-memory")
		})
	}
}

// BenchmarkAssemble compares a source with one a tenth its size.
func BenchmarkAssemble(b *testing.B) {
	for _, c := range []struct{ machine, large, small string }{
		{"x366", x366Program(200), x366Program(20)},
		{"blackbox3", blackboxProgram(200_000), blackboxProgram(20_000)},
		{"bof", bofProgram(200_000), bofProgram(20_000)},
	} {
		b.Run(c.machine, func(b *testing.B) {
			assemble := func(source string, allocated *uint64) func() time.Duration {
				data := []byte(strings.Replace(source, "%d", "1", 1))
				return func() time.Duration {
					var before, after runtime.MemStats
					runtime.GC()
					runtime.ReadMemStats(&before)
					started := time.Now()
					if program, diagnostics := frontend.Load("a", data, guest.Options{Machine: c.machine}); program == nil {
						b.Fatal(diagnostics)
					}
					took := time.Since(started)
					runtime.ReadMemStats(&after)
					*allocated = after.TotalAlloc - before.TotalAlloc
					return took
				}
			}
			var large, small uint64
			report(b, ratio(5, assemble(c.large, &large), assemble(c.small, &small)), "x-time")
			report(b, float64(large)/float64(small), "x-memory")
		})
	}
}
