//go:build !wasip1

package process

import (
	"io"
	"os"
)

// standard returns the way to use one of the three standard streams.
func standard(file *os.File) io.ReadWriter { return file }
