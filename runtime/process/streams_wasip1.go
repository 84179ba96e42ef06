package process

import (
	"errors"
	"io"
	"os"
	"syscall"
	"time"
)

// standard returns the way to use one of the three standard streams. Under WASI they
// seldom block, and package os cannot be left to wait for them: Node does not tell it
// that it must, and wazero never tells it that a full pipe has room again.
func standard(file *os.File) io.ReadWriter { return retrying(file.Fd()) }

// retrying is a file descriptor that is tried again until it is ready.
type retrying int

func (fd retrying) Read(p []byte) (int, error) {
	n, err := fd.whenReady(syscall.Read, p)
	if n == 0 && err == nil && len(p) > 0 {
		return 0, io.EOF
	}
	return n, err
}

func (fd retrying) Write(p []byte) (written int, err error) {
	for written < len(p) && err == nil {
		var n int
		if n, err = fd.whenReady(syscall.Write, p[written:]); n == 0 && err == nil {
			err = io.ErrShortWrite
		}
		written += n
	}
	return written, err
}

func (fd retrying) whenReady(transfer func(fd int, p []byte) (int, error), p []byte) (int, error) {
	const shortest, longest = 50 * time.Microsecond, 10 * time.Millisecond
	for pause := shortest; ; pause = min(2*pause, longest) {
		switch n, err := transfer(int(fd), p); {
		case err == nil:
			return n, nil
		case !errors.Is(err, syscall.EAGAIN) && !errors.Is(err, syscall.EINTR):
			return 0, err
		}
		time.Sleep(pause)
	}
}
