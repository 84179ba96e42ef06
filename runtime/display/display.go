// Package display defines what a live display and a recording are, and asks about
// terminals. They are packages of their own, so that a program that never draws
// links none of them.
package display

import (
	"image"
	"io"
	"os"

	"github.com/vm2go/vm2go/runtime/host"
)

// A Display shows a running guest. Its methods never wait for the viewer.
type Display interface {
	// Text wraps a stream of the guest's text, to show it beside the picture.
	Text(stream io.Writer) io.Writer
	// Show makes picture the current one. It does not keep picture.
	Show(picture *image.RGBA)
	// Close ends the display. The message is empty after a normal end, and
	// byItself is set unless a signal, a limit or a refusal ended the run.
	Close(message string, byItself bool)
}

// An Interactive is a [Display] through which its viewer can act on the guest.
type Interactive interface {
	// Input returns the guest's standard input, given the process's.
	Input(stdin *os.File) io.Reader
	// Control comes before the guest starts.
	Control(h *host.Host)
	// Hold is called before each frame is shown, and may keep the guest waiting.
	Hold()
	// Ended gives the exit status, just before Close.
	Ended(status int)
}

// An Opener opens a display.
type Opener func() (Display, error)

// A Recording collects frames into a file.
type Recording interface {
	Add(frame host.Frame)
	// Encode writes the file. Last is the screen at the end of the run.
	Encode(w io.Writer, last host.Frame) error
}

// A Streamer is a [Recording] that can write as it goes.
type Streamer interface {
	// StreamTo comes before the first frame. Encode must then be given the same writer.
	StreamTo(w io.Writer)
}

// IsDumb reports whether the user's terminal says that it takes no escape sequences.
func IsDumb() bool { return os.Getenv("TERM") == "dumb" }

// CopyInto copies src over dst, which may be nil, and returns the copy.
func CopyInto(dst, src *image.RGBA) *image.RGBA {
	if dst == nil {
		dst = image.NewRGBA(src.Rect)
	}
	copy(dst.Pix, src.Pix)
	return dst
}

// IsTerminal reports whether file is a terminal.
func IsTerminal(file *os.File) bool {
	_, _, ok := TerminalSize(file)
	return ok || isKeyboard(file)
}
