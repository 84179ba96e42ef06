// Package testenv tells tests which of them the person or the CI run has asked for.
package testenv

import (
	"os"
	"testing"
)

// FullVariable names the environment variable that, set to 1, adds the slow tests.
const FullVariable = "VM2GO_TEST_FULL"

// Full reports whether the slow tests are to run.
func Full() bool { return os.Getenv(FullVariable) == "1" }

// NeedFull skips a slow test unless they are.
func NeedFull(t *testing.T, why string) {
	if !Full() {
		t.Skipf("%s: set %s=1", why, FullVariable)
	}
}
