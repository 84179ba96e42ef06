// Package host is a guest's whole view of the outside world: buffered streams,
// files confined to one directory, a clock, a screen and the run's limits.
package host

import (
	"bufio"
	"errors"
	"io"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"
)

// defaultMaxMemory is the memory limit where [Options] gives none.
const defaultMaxMemory = 1 << 30

// Options describe the world of one run. The zero value has no input, discards
// all output and opens no file.
type Options struct {
	Args           []string
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Unbuffered hands every write to Stdout at once.
	Unbuffered bool

	// Dir is the only directory that holds the guest's files.
	Dir string
	// Fallback supplies a file for reading when Dir has none of that name.
	Fallback func(name string) ([]byte, error)
	// Open, if not nil, stands in for Dir. It is given a cleaned name.
	Open func(name string, mode Mode) (Storage, error)
	// BeforeOpen is told the cleaned name of each file about to be opened.
	BeforeOpen func(name string)

	// Env holds the variables that the guest may read.
	Env map[string]string
	// Seed starts the guest's random numbers. With Unseeded, they differ from run to run.
	Seed     uint64
	Unseeded bool
	// PassKeys, if Stdin is a terminal, makes it hand over each key as it is pressed, and returns what undoes that.
	PassKeys func() (restore func())

	MaxMemory uint64
	MaxFrames uint64
	// MaxSleep, unless it is 0, is how long the guest may sleep without ending a frame.
	MaxSleep time.Duration

	// OnFrame sees each finished frame. An error from it ends the run.
	OnFrame func(Frame) error
	// Live means that somebody is watching, so guest time is real time.
	Live bool
	// OnYield, on WebAssembly, is called whenever a running guest lets others have a turn.
	OnYield func()
}

// A Host serves one guest. Only Stop, Done, Err and Close may be
// called from another goroutine than the guest's.
type Host struct {
	stopped stopFlag
	out     output
	in      *bufio.Reader
	// reading gives the result of a read of Stdin that a Stop has left waiting, and unread is what is left of one.
	reading chan readResult
	unread  readResult
	text    *TextInput
	// expected is what the guest is reading its input for.
	expected Reading
	opts     Options
	files    fileSet
	video    video
	random   *rand.PCG
	// restoreKeys is nil unless the terminal passes keys.
	restoreKeys atomic.Pointer[func()]

	stopOnce sync.Once
	stopErr  error
	done     chan struct{}
}

// New returns a host for one run.
func New(opts Options) *Host {
	if opts.Stdout == nil {
		opts.Stdout = io.Discard
	}
	if opts.Stderr == nil {
		opts.Stderr = io.Discard
	}
	if opts.MaxMemory == 0 {
		opts.MaxMemory = defaultMaxMemory
	}
	h := &Host{opts: opts, done: make(chan struct{})}
	if !opts.Unbuffered {
		h.out.limit = outputSize
	}
	return h
}

// Args returns the guest's arguments.
func (h *Host) Args() []string { return h.opts.Args }

// Variable returns a variable of the guest's environment.
func (h *Host) Variable(name string) (value string, set bool) {
	value, set = h.opts.Env[name]
	return value, set
}

// Random returns 64 random bits.
func (h *Host) Random() uint64 {
	if h.random == nil && h.opts.Unseeded {
		h.random = rand.NewPCG(rand.Uint64(), rand.Uint64())
	} else if h.random == nil {
		h.random = rand.NewPCG(h.opts.Seed, 0)
	}
	return h.random.Uint64()
}

// Reserve returns a [Limit] if the guest may not hold size bytes.
func (h *Host) Reserve(size uint64) error {
	if size > h.MaxMemory() {
		return memoryLimit(size, h.MaxMemory())
	}
	return nil
}

// MaxMemory returns the most bytes that the guest may hold.
func (h *Host) MaxMemory() uint64 { return min(h.opts.MaxMemory, addressable) }

// addressable keeps a generous limit within what Go can allocate: 1 GiB on a
// 32-bit system and 256 GiB on a 64-bit one.
const addressable = 1 << (30 + 8*(^uint(0)>>63))

// Stop ends the run from outside. The first cause is kept.
func (h *Host) Stop(cause error) {
	h.stopOnce.Do(func() {
		h.stopErr = cause
		close(h.done)
		h.stopped.raise()
	})
}

// Restart lets a stopped guest run again. No Stop may be in progress.
func (h *Host) Restart() {
	if h.Err() != nil {
		h.stopOnce = sync.Once{}
		h.done = make(chan struct{})
		h.stopped = stopFlag{}
	}
}

// Sync writes out everything that the guest has written, to its output and to its files.
func (h *Host) Sync() error {
	h.Flush()
	return errors.Join(h.out.err, h.files.flush())
}

// Done is closed by Stop.
func (h *Host) Done() <-chan struct{} { return h.done }

// Err returns the cause given to Stop, if any.
func (h *Host) Err() error {
	select {
	case <-h.done:
		return h.stopErr
	default:
		return nil
	}
}

// Close writes out everything that the guest has written and releases its
// files. It is safe while the guest still runs: later writes are dropped.
func (h *Host) Close() error {
	h.passLines()
	return errors.Join(h.closeOutput(), h.files.close())
}
