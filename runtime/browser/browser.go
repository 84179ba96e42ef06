// Package browser shows a guest's picture and text on a page that the process
// serves on the loopback address, and takes its input from there. A web build has the same page.
//
// The guest only ever replaces the latest state. Each tab asks for the state
// when it is ready for more, so a slow or closed tab stalls nothing.
package browser

import (
	"context"
	"crypto/rand"
	"fmt"
	"image"
	"io"
	"net"
	"net/http"
	"os"
	"sync"
	"time"

	"github.com/vm2go/vm2go/runtime/display"
	"github.com/vm2go/vm2go/runtime/process"
)

// keptText is how much of the guest's latest text a new tab gets.
const keptText = 1 << 20

type browser struct {
	display.Controls
	token  string
	hosts  []string
	server *http.Server
	// farewell is closed once a tab has been told of the end.
	farewell     chan struct{}
	farewellOnce sync.Once

	mu      sync.Mutex
	version uint64
	changed chan struct{} // closed at the next change, if a tab waits for one
	visited bool
	picture *image.RGBA
	frames  uint64
	text    []byte
	textEnd uint64 // the number of bytes ever written
	ended   bool
	status  int
	message string
}

// Open starts the server and prints the page's URL on standard error.
func Open() (display.Display, error) {
	b, err := listen()
	if err != nil {
		return nil, fmt.Errorf("--display browser: %w", err)
	}
	fmt.Fprintln(os.Stderr, "vm2go: watch at", b.url())
	return b, nil
}

func listen() (*browser, error) {
	listener, err := net.Listen("tcp4", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	_, port, err := net.SplitHostPort(listener.Addr().String())
	if err != nil {
		return nil, err
	}
	b := &browser{
		token: rand.Text(), hosts: []string{"127.0.0.1:" + port, "localhost:" + port},
		farewell: make(chan struct{}), version: 1,
	}
	b.Changed = func() { b.update(func() {}) }
	b.server = &http.Server{Handler: b, ReadHeaderTimeout: 10 * time.Second}
	// Serve only returns at Close, or if the listener breaks, which must not end the guest.
	go func() { _ = b.server.Serve(listener) }()
	return b, nil
}

func (b *browser) url() string { return "http://" + b.hosts[0] + "/" + b.token + "/" }

// update changes the state and wakes the tabs that wait.
func (b *browser) update(change func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	change()
	b.version++
	if b.changed != nil {
		close(b.changed)
		b.changed = nil
	}
}

// Input implements [display.Interactive]. What is typed or piped into the process
// counts as well as what is typed into the page. Only the null device is no input at all.
func (b *browser) Input(stdin *os.File) io.Reader {
	info, err := stdin.Stat()
	if null, _ := os.Stat(os.DevNull); err != nil || os.SameFile(info, null) && info.Mode()&os.ModeCharDevice != 0 && !display.IsTerminal(stdin) {
		return &b.Controls
	}
	return &merged{Controls: &b.Controls, stdin: stdin, idle: make(chan struct{}, 1)}
}

// A merged is a page's input with standard input, which it only reads when the guest does.
type merged struct {
	*display.Controls
	stdin *os.File
	// idle is full while a read of stdin is waiting.
	idle chan struct{}
}

func (m *merged) Read(p []byte) (int, error) {
	select {
	case m.idle <- struct{}{}:
		go func(buffer []byte) {
			n, _ := m.stdin.Read(buffer) // Whatever ends it, the input is over.
			<-m.idle
			m.Act(map[bool]string{true: "line", false: "end"}[n > 0], string(buffer[:n]))
		}(make([]byte, len(p)))
	default:
	}
	return m.Controls.Read(p)
}

// Ended implements [display.Interactive].
func (b *browser) Ended(status int) { b.update(func() { b.status = status }) }

func (b *browser) Show(picture *image.RGBA) {
	b.Pictured()
	b.update(func() { b.picture, b.frames = display.CopyInto(b.picture, picture), b.frames+1 })
}

func (b *browser) Text(stream io.Writer) io.Writer { return io.MultiWriter(text{b}, stream) }

type text struct{ *browser }

func (t text) Write(p []byte) (int, error) {
	t.Hold()
	t.update(func() {
		t.text = append(t.text, p...)
		t.text = t.text[max(len(t.text)-keptText, 0):]
		t.textEnd += uint64(len(p))
	})
	return len(p), nil
}

// Close gives an open tab a moment to hear of the end. If a person has yet to
// open the page of a program that ended by itself, it waits for them.
func (b *browser) Close(message string, byItself bool) {
	const moment = 2 * time.Second
	var visited bool
	b.update(func() { b.ended, b.message, visited = true, message, b.visited })

	interrupted, stop := process.Interruptible()
	defer stop()
	var deadline <-chan time.Time
	switch {
	case visited:
		deadline = time.After(moment)
	case byItself && display.IsTerminal(os.Stderr) && display.IsTerminal(os.Stdin):
		fmt.Fprintln(os.Stderr, "vm2go: the program has ended; open the page to see it, or press Ctrl-C")
	default:
		deadline = time.After(0)
	}
	select {
	case <-b.farewell:
	case <-deadline:
	case <-interrupted.Done():
	}
	// Other tabs are being answered too. One that is too slow for this just sees the connection end.
	finishing, cancel := context.WithTimeout(context.Background(), moment/4)
	defer cancel()
	if b.server.Shutdown(finishing) != nil {
		_ = b.server.Close()
	}
}
