// Package record turns frames into an animated GIF. It writes each image as soon
// as its delay is known, so a recording's memory does not grow with its length.
package record

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"image"
	"image/gif"
	"io"
	"time"

	"github.com/vm2go/vm2go/runtime/display"
	"github.com/vm2go/vm2go/runtime/host"
)

const (
	// tick is the unit of a GIF's delays.
	tick = 10 * time.Millisecond
	// shortestDelay is the least that players obey. Browsers take a single tick for ten.
	shortestDelay = 2 * tick
	longestDelay  = 0xFFFF * tick
	// untimedPeriod is how long a frame lasts if the guest's clock did not move.
	untimedPeriod = 20 * time.Millisecond

	headerSize   = 13
	loopsForever = "\x21\xFF\x0BNETSCAPE2.0\x03\x01\x00\x00\x00"
	trailer      = ";"
)

type recording struct {
	// out is held unless the recording is streamed.
	out  io.Writer
	held bytes.Buffer
	err  error

	// shown is the picture that the images written so far leave, and pending the next, whose delay is not yet known.
	shown, pending *image.RGBA
	lastTime       time.Duration // the guest's clock at the last frame
	lastPeriod     time.Duration
	// due is when the last frame should appear, and written how long the images so far last.
	due, written time.Duration
	encoded      bytes.Buffer
}

// New starts a recording. It is a [display.Streamer].
func New() display.Recording {
	r := &recording{lastPeriod: untimedPeriod}
	r.out = &r.held
	return r
}

func (r *recording) StreamTo(w io.Writer) { r.out = w }

// Add takes a frame. If the one before could not be shown long enough, this takes its place.
func (r *recording) Add(frame host.Frame) {
	if r.pending != nil {
		r.lastPeriod = cmp.Or(frame.Time-r.lastTime, untimedPeriod)
		// The movie may run one tick ahead, which lets it keep five of every six frames at 60 a second.
		if r.due += r.lastPeriod; r.due.Round(tick)+tick >= r.written+shortestDelay {
			r.writePending()
		}
	}
	r.pending, r.lastTime = display.CopyInto(r.pending, frame.Picture), frame.Time
}

// writePending writes the rectangle that has changed, to be shown until the next frame is due.
func (r *recording) writePending() {
	delay := max(r.due.Round(tick)-r.written, shortestDelay)
	r.written += delay
	screen := r.pending.Rect
	area := screen
	if r.shown == nil {
		header := binary.LittleEndian.AppendUint16([]byte("GIF89a"), uint16(screen.Dx()))
		header = binary.LittleEndian.AppendUint16(header, uint16(screen.Dy()))
		r.write(append(header, "\x00\x00\x00"+loopsForever...))
	} else {
		area = changedArea(r.shown, r.pending)
	}
	// Package gif only writes whole files, so each image is cut out of one.
	r.encoded.Reset()
	r.err = cmp.Or(r.err, gif.EncodeAll(&r.encoded, &gif.GIF{
		Image:  []*image.Paletted{quantise(r.pending, area)},
		Delay:  []int{int(min(delay, longestDelay) / tick)},
		Config: image.Config{Width: screen.Dx(), Height: screen.Dy()},
	}))
	if r.err == nil {
		r.write(r.encoded.Bytes()[headerSize : r.encoded.Len()-len(trailer)])
	}
	r.shown, r.pending = r.pending, r.shown
}

func (r *recording) write(data []byte) {
	if r.err == nil {
		_, r.err = r.out.Write(data)
	}
}

// Encode writes the rest of the movie. A guest that ended no frame gets last as its only one.
func (r *recording) Encode(w io.Writer, last host.Frame) error {
	r.out = w
	if r.write(r.held.Bytes()); r.pending == nil {
		r.Add(last)
	}
	// The run may have ended before the guest could sleep again.
	r.due += cmp.Or(last.Time-r.lastTime, r.lastPeriod)
	r.writePending()
	r.write([]byte(trailer))
	return r.err
}
