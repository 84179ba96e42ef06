//go:build !unix

package scratch

import "os"

const variable = "TMP"

// hold has nothing to do, since Windows does not remove a file that is open.
func hold(*os.File) {}

func isAbandoned(path string) bool { return os.Remove(path) == nil }
