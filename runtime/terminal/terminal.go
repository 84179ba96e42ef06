// Package terminal shows a guest's picture in the terminal, two pixels to a
// cell. The guest's text scrolls in the rows below the picture.
package terminal

import (
	"fmt"
	"image"
	"io"
	"os"
	"sync"
	"time"

	"github.com/vm2go/vm2go/runtime/display"
)

const (
	refreshPeriod = time.Second / 60
	// textRows is the least room that the picture leaves for text.
	textRows = 4

	saveCursor    = "\x1b7"
	restoreCursor = "\x1b8"
	hideCursor    = "\x1b[?25l"
	showCursor    = "\x1b[?25h"
	plainColours  = "\x1b[0m"
	scrollAll     = "\x1b[r"
)

type terminal struct {
	// size returns 0, 0 while the process is in the background, and the screen not its own.
	size    func() (columns, rows int)
	restore func()
	stop    chan struct{}
	stopped chan struct{}

	pictureMu sync.Mutex
	latest    *image.RGBA
	fresh     bool

	screenMu sync.Mutex // orders the picture and the text
	screen   io.Writer
	picture  *image.RGBA
	window   image.Point
	canvas   *canvas
	recent   []byte // the text written last, to show again under a new layout

	stdin *os.File
	// wantsKeys is set while the guest reads characters. RestoreLines is nil unless the terminal hands them over.
	wantsKeys, closed bool
	restoreLines      func()
}

// Open starts the display. It leaves the terminal alone until the first picture.
func Open() (display.Display, error) {
	// With the guest's output redirected, the picture can still reach the user.
	file := os.Stdout
	if !display.IsTerminal(file) && display.IsTerminal(os.Stderr) {
		file = os.Stderr
	}
	t := start(file, func() (int, int) {
		if !display.InForeground(file) {
			return 0, 0
		}
		if columns, rows, ok := display.TerminalSize(file); ok && columns > 0 && rows > 0 {
			return columns, rows
		}
		return 80, 24
	})
	t.restore = display.EnableEscapes(file)
	t.followJobControl()
	return t, nil
}

func start(screen io.Writer, size func() (columns, rows int)) *terminal {
	t := &terminal{screen: screen, size: size, restore: func() {}, stop: make(chan struct{}), stopped: make(chan struct{})}
	go func() {
		defer close(t.stopped)
		ticker := time.NewTicker(refreshPeriod)
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				t.refresh()
			case <-t.stop:
				return
			}
		}
	}()
	return t
}

func (t *terminal) Show(picture *image.RGBA) {
	t.pictureMu.Lock()
	defer t.pictureMu.Unlock()
	t.latest, t.fresh = display.CopyInto(t.latest, picture), true
}

func (t *terminal) refresh() {
	t.screenMu.Lock()
	defer t.screenMu.Unlock()
	t.pictureMu.Lock()
	fresh := t.fresh
	if fresh {
		t.picture, t.latest, t.fresh = t.latest, t.picture, false
	}
	t.pictureMu.Unlock()
	window := image.Pt(t.size())
	if t.picture == nil || window == (image.Point{}) {
		return
	}

	t.setInputMode()
	var out []byte
	if window != t.window {
		out, fresh = t.layOut(window), true
	}
	if fresh {
		if cells := t.canvas.update(t.picture); len(cells) > 0 {
			out = fmt.Appendf(out, "%s%s%s%s%s%s", saveCursor, hideCursor, cells, plainColours, restoreCursor, showCursor)
		}
	}
	t.write(out)
}

// layOut scrolls the screen's contents away and confines text to the rows under the picture.
func (t *terminal) layOut(window image.Point) []byte {
	out := []byte(scrollAll)
	if t.canvas == nil {
		out = fmt.Appendf(out, "\x1b[%d;1H", window.Y)
		for range window.Y {
			out = append(out, '\n')
		}
	}
	t.window = window
	t.canvas = newCanvas(t.picture.Rect.Size(), window.X, max(window.Y-textRows, 1), hasTrueColour())
	firstTextRow := t.canvas.rows + 1
	return fmt.Appendf(out, "\x1b[2J\x1b[%d;%dr\x1b[%d;1H%s", firstTextRow, window.Y, firstTextRow, t.recent)
}

// write ignores failure: the guest's own output reports a broken terminal.
func (t *terminal) write(out []byte) {
	if len(out) > 0 {
		_, _ = t.screen.Write(out)
	}
}

func (t *terminal) Text(stream io.Writer) io.Writer {
	if file, ok := stream.(*os.File); ok && stream != t.screen && !display.IsTerminal(file) {
		return stream
	}
	return text{t, stream}
}

type text struct {
	*terminal
	stream io.Writer
}

func (t text) Write(p []byte) (int, error) {
	const keep = 1024
	t.screenMu.Lock()
	defer t.screenMu.Unlock()
	t.recent = append(t.recent, p...)
	t.recent = t.recent[max(len(t.recent)-keep, 0):]
	return t.stream.Write(p)
}

// Close leaves the last picture and the text on the screen.
func (t *terminal) Close(string, bool) {
	close(t.stop)
	<-t.stopped
	t.refresh()
	t.screenMu.Lock()
	defer t.screenMu.Unlock()
	t.closed = true
	t.release()
	t.restore()
}

// release restores every mode that the picture has set. The next refresh lays the screen out afresh.
func (t *terminal) release() {
	t.passLines()
	if t.canvas != nil {
		t.write([]byte(saveCursor + scrollAll + restoreCursor + plainColours + showCursor))
	}
	t.canvas, t.window = nil, image.Point{}
}
