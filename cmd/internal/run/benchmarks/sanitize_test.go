package benchmarks

import (
	"path/filepath"
	"testing"
)

// BenchmarkSanitize gives the time of --sanitize over that of --interp, on a kernel's first steps.
func BenchmarkSanitize(b *testing.B) {
	_, vm2go := workspace(b)
	for _, kernel := range []string{"core/x366-queens.asm", "programs/x366-tree.asm", "core/bof-fib.asm", "core/blackbox-stack.bbx"} {
		b.Run(filepath.Base(kernel), func(b *testing.B) {
			const endsAtTheLimit = `"$@"; test $? = 124`
			with := func(flag string) []string {
				return []string{"sh", "-c", endsAtTheLimit, "sh", vm2go, "run", flag, "--max-steps", "20000000", "../../../../testdata/bench/" + kernel}
			}
			report(b, ratio(3, timing(b, with("--sanitize")...), timing(b, with("--interp")...)), "x-interpreter")
		})
	}
}
