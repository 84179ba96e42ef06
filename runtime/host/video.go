package host

import (
	"image"
	"time"
)

// A Screen is a machine's display memory.
type Screen interface {
	// Bounds gives the picture's size.
	Bounds() image.Rectangle
	// Render paints the picture, opaque, over all of dst.
	Render(dst *image.RGBA)
}

// A Frame is one finished picture.
type Frame struct {
	// Picture is reused for the next frame.
	Picture *image.RGBA
	// Time is the guest's own clock: its sleeps and frame periods so far.
	Time time.Duration
}

type video struct {
	opened  bool
	frames  uint64
	clock   time.Duration
	asleep  time.Duration // since the last frame
	nextDue time.Time
	picture *image.RGBA
}

// OpenScreen notes that the guest means to show a picture.
func (h *Host) OpenScreen() { h.video.opened = true }

// ScreenOpened reports whether the guest has used its screen.
func (h *Host) ScreenOpened() bool { return h.video.opened }

// Frames returns the number of frames that have ended.
func (h *Host) Frames() uint64 { return h.video.frames }

// Capture renders the screen as it is now.
func (h *Host) Capture(screen Screen) Frame {
	picture := image.NewRGBA(screen.Bounds())
	screen.Render(picture)
	return Frame{picture, h.video.clock}
}

// EndFrame shows the screen. A machine with a fixed frame rate gives its
// period, which paces a live run. A non-nil result ends the run.
func (h *Host) EndFrame(screen Screen, period time.Duration) error {
	v := &h.video
	v.opened = true
	v.frames++
	v.asleep = 0
	h.Flush()
	if h.opts.OnFrame != nil {
		if v.picture == nil {
			v.picture = image.NewRGBA(screen.Bounds())
		}
		screen.Render(v.picture)
		if err := h.opts.OnFrame(Frame{v.picture, v.clock}); err != nil {
			return err
		}
	}
	v.clock += period
	if v.frames == h.opts.MaxFrames {
		return ErrFinished
	}
	if h.opts.Live && period > 0 {
		now := time.Now()
		// A late frame does not make the following ones hurry.
		if v.nextDue = v.nextDue.Add(period); v.nextDue.Before(now) {
			v.nextDue = now
		}
		h.wait(v.nextDue.Sub(now))
	}
	return h.Err()
}

// Sleep pauses the guest, unless frames are being counted with nobody watching.
// A non-nil result ends the run.
func (h *Host) Sleep(d time.Duration) error {
	h.Flush()
	h.video.clock += d
	if h.video.asleep += d; h.opts.MaxSleep != 0 && h.video.asleep > h.opts.MaxSleep {
		return &Limit{"--max-sleep", "the guest sleeps for more than " + h.opts.MaxSleep.String()}
	}
	if h.opts.Live || h.opts.MaxFrames == 0 {
		h.wait(d)
	}
	return h.Err()
}

func (h *Host) wait(d time.Duration) {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-timer.C:
	case <-h.done:
	}
}
