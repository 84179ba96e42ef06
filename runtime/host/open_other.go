//go:build !wasip1

package host

import "os"

func openIn(root *os.Root, name string, mode Mode) (*os.File, error) {
	return root.OpenFile(name, openFlags[mode], 0o666)
}
