package benchmarks

import (
	"bytes"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

// workspace returns a new folder, in which vm2go has been built.
func workspace(b *testing.B) (dir, vm2go string) {
	dir = b.TempDir()
	b.Setenv("VM2GO_CACHE", dir)
	b.Setenv("VM2GO_STRICT", "1")
	vm2go = filepath.Join(dir, "vm2go")
	run(b, "go", "build", "-o", vm2go, "../../../vm2go")
	return dir, vm2go
}

// run times a command, whose output is discarded.
func run(b *testing.B, command ...string) (time.Duration, *os.ProcessState) {
	var stderr bytes.Buffer
	child := exec.Command(command[0], command[1:]...)
	child.Stderr = &stderr
	started := time.Now()
	if err := child.Run(); err != nil {
		b.Fatalf("%v: %v\n%s", command, err, &stderr)
	}
	return time.Since(started), child.ProcessState
}

// ratio runs two jobs in turn, and divides the best time of the first by that of the second.
func ratio(runs int, ours, theirs func() time.Duration) float64 {
	best := [2]time.Duration{math.MaxInt64, math.MaxInt64}
	for range runs {
		best = [2]time.Duration{min(best[0], ours()), min(best[1], theirs())}
	}
	return float64(best[0]) / float64(best[1])
}

func timing(b *testing.B, command ...string) func() time.Duration {
	return func() time.Duration {
		took, _ := run(b, command...)
		return took
	}
}

// report gives a figure in place of the time, which would be that of the whole measurement.
func report(b *testing.B, value float64, unit string) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(value, unit)
}

var sizeLine = regexp.MustCompile(`(\d+)\W*SIZE`)

func BenchmarkKernels(b *testing.B) { timeKernels(b) }

func BenchmarkLeanKernels(b *testing.B) { timeKernels(b, "--lean") }

func timeKernels(b *testing.B, flags ...string) {
	dir, vm2go := workspace(b)
	for _, set := range []string{"core", "more", "programs", "others", "hard", "classic", "cmm", "basic"} {
		folder, twins := filepath.Join("../../../../testdata/bench", set), filepath.Join(dir, set)
		run(b, "go", "build", "-o", twins, filepath.Join(folder, "twins", "main.go"))
		kernels, _ := filepath.Glob(filepath.Join(folder, "*.*")) // The pattern is valid.
		var logs []float64
		for _, kernel := range kernels {
			name := strings.TrimSuffix(filepath.Base(kernel), filepath.Ext(kernel))
			b.Run(set+"/"+name, func(b *testing.B) {
				source, err := os.ReadFile(kernel)
				if filepath.Ext(kernel) == ".bcx" {
					source, err = os.ReadFile(filepath.Join(folder, "sources", name+".bbs"))
				}
				if err != nil {
					b.Fatal(err)
				}
				guest, twin := filepath.Join(dir, name), []string{twins, name, string(sizeLine.FindSubmatch(source)[1])}
				run(b, append([]string{vm2go, "build", kernel, "-o", guest}, flags...)...)
				requireSameOutput(b, guest, twin)
				r := ratio(5, timing(b, guest), timing(b, twin...))
				logs = append(logs, math.Log(r))
				report(b, r, "x-twin")
			})
		}
		b.Run(set+"/geometric-mean", func(b *testing.B) {
			var sum float64
			for _, log := range logs {
				sum += log
			}
			report(b, math.Exp(sum/float64(len(logs))), "x-twin")
		})
	}
}

func requireSameOutput(b *testing.B, guest string, twin []string) {
	var stats bytes.Buffer
	child := exec.Command(guest)
	child.Env, child.Stderr = append(os.Environ(), "VM2GO_STATS=1"), &stats
	got, err := child.Output()
	want, twinErr := exec.Command(twin[0], twin[1:]...).Output()
	if err != nil || twinErr != nil || !bytes.Equal(got, want) || !strings.HasSuffix(stats.String(), "interpreted: 0 instructions\n") {
		b.Fatalf("got %.40q and %q (%v), want %.40q (%v)", got, &stats, err, want, twinErr)
	}
}
