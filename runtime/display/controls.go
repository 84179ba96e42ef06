package display

import (
	"errors"
	"io"
	"sync"

	"github.com/vm2go/vm2go/runtime/host"
)

// ErrStopped ends a run that its viewer has stopped.
var ErrStopped = errors.New("stopped from the page")

// What a guest can want of its viewer.
const (
	WantsLine = "line"
	WantsKeys = "keys"
)

// Controls are what a page's buttons and keys act on. They are the guest's [host.Keyboard].
type Controls struct {
	// Changed is called, with no lock held, when State may give something new.
	Changed func()

	mu   sync.Mutex
	host *host.Host
	// wake is closed at the next change, if anybody waits for one.
	wake                   chan struct{}
	paused, pictured, over bool
	wants                  string
	// keys are only for a guest that wants keys, and lines are for any.
	keys, lines []byte
}

// Control says which run the controls act on.
func (c *Controls) Control(h *host.Host) { c.change(func() { c.host = h }) }

// Pictured notes that a picture is up, so that characters are read as keys.
func (c *Controls) Pictured() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.pictured = true
}

// State returns whether the guest is paused, and what it wants, if anything.
func (c *Controls) State() (paused bool, wants string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.paused, c.wants
}

func (c *Controls) change(do func()) {
	c.mu.Lock()
	if do(); c.wake != nil {
		close(c.wake)
		c.wake = nil
	}
	c.mu.Unlock()
	c.Changed()
}

// Act does what a page asks: pause, resume, stop, keys or line with their text, or end for the end of input.
func (c *Controls) Act(action, text string) {
	const mostKeysAhead = 64
	c.change(func() {
		switch action {
		case "pause", "resume":
			c.paused = action == "pause"
		case "stop":
			if c.host != nil {
				c.host.Stop(ErrStopped)
			}
		case "keys":
			if !c.paused && len(c.keys) < mostKeysAhead {
				c.keys = append(c.keys, text...)
			}
		case "line":
			c.lines = append(c.lines, text...)
		case "end":
			c.over = true
		}
	})
}

// await returns with the lock held, once ready says so or the run has been stopped.
func (c *Controls) await(ready func() bool) {
	for c.mu.Lock(); !ready() && c.host.Err() == nil; c.mu.Lock() {
		if c.wake == nil {
			c.wake = make(chan struct{})
		}
		wake := c.wake
		c.mu.Unlock()
		select {
		case <-wake:
		case <-c.host.Done():
		}
	}
}

// Hold waits for as long as the guest is paused.
func (c *Controls) Hold() {
	c.await(func() bool { return !c.paused })
	c.mu.Unlock()
}

// Expect implements [host.Keyboard]. A guest wants keys until it asks for a line, so none are lost while it draws.
func (c *Controls) Expect(reading host.Reading) {
	c.change(func() {
		if c.wants = WantsKeys; reading != host.AsBytes || !c.pictured {
			c.wants = WantsLine
			c.keys = nil
		}
	})
}

func (c *Controls) Read(p []byte) (n int, err error) {
	from := &c.lines
	c.await(func() bool {
		if from = &c.lines; len(c.lines) == 0 && c.wants == WantsKeys {
			from = &c.keys
		}
		return !c.paused && (len(*from) > 0 || c.over)
	})
	if from == &c.keys {
		p = p[:min(len(p), 1)] // The next read may be of a line.
	}
	n = copy(p, *from)
	*from = (*from)[n:]
	if c.wants == WantsLine {
		c.wants = ""
	}
	c.mu.Unlock()
	if c.Changed(); n == 0 {
		return 0, io.EOF
	}
	return n, nil
}
