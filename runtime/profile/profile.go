// Package profile takes a CPU profile of an executable built for "vm2go bench".
// No other executable links it.
package profile

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"runtime/pprof"
)

// Variable names the environment variable that holds the profile's path.
const Variable = "VM2GO_BENCH_PROFILE"

// Around calls main, under the profiler if [Variable] is set, and returns its status.
func Around(main func() int) int {
	if distances := os.Getenv(LinesVariable); distances != "" {
		printLines(distances)
		return 0
	}
	path := os.Getenv(Variable)
	if path == "" {
		return main()
	}
	var samples bytes.Buffer
	if err := pprof.StartCPUProfile(&samples); err != nil {
		return fail(err)
	}
	status := main()
	pprof.StopCPUProfile()
	err := errors.Join(os.WriteFile(path, samples.Bytes(), 0o666), os.WriteFile(path+AnchorSuffix, fmt.Append(nil, anchor()), 0o666))
	if err != nil {
		return fail(err)
	}
	return status
}

func fail(err error) int {
	fmt.Fprintln(os.Stderr, "vm2go: cannot profile:", err)
	return 1
}
