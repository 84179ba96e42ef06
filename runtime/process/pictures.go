package process

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"image/png"
	"os"
	"sync"

	"github.com/vm2go/vm2go/runtime/display"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
)

// pictures sends a run's frames to the display, the recording and the cross-check.
type pictures struct {
	settings Settings
	live     display.Display
	// interactive is live, if its viewer can act on the guest.
	interactive display.Interactive

	mu        sync.Mutex // a stopped guest may still be ending frames
	finished  bool
	recording display.Recording
	// movie is the recording's file, until that is committed.
	movie     *Draft
	checksums []uint64
}

func (e Executable) newPictures(settings Settings) (*pictures, error) {
	p := &pictures{settings: settings}
	if settings.Records() {
		if e.Record == nil {
			return nil, errors.New("--screenshot: this program never draws, so there are no frames for a .gif")
		}
		var err error
		if p.movie, err = NewDraft(settings.Screenshot, 0o666); err != nil {
			return nil, err
		}
		p.recording = e.Record()
		if streamer, streams := p.recording.(display.Streamer); streams {
			streamer.StreamTo(p.movie)
		}
	}
	name := settings.LiveDisplay()
	if name == "" && settings.Display == "terminal" {
		fmt.Fprintln(standard(os.Stderr), "vm2go: there is no picture, since TERM is dumb; --display browser and --screenshot still work")
	}
	var err error
	if open := e.Displays[name]; open != nil {
		p.live, err = open()
		p.interactive, _ = p.live.(display.Interactive)
	} else if name == "browser" {
		fmt.Fprintln(standard(os.Stderr), "vm2go: there is no page to show: this program never draws, or was built for WebAssembly or for another display")
	}
	if err != nil && p.movie != nil {
		p.movie.Discard()
	}
	return p, err
}

// observer returns nil if nothing looks at frames, which saves rendering them.
func (p *pictures) observer() func(host.Frame) error {
	if p.live == nil && p.recording == nil && p.settings.StateFile == "" {
		return nil
	}
	return p.observe
}

func (p *pictures) observe(frame host.Frame) error {
	if p.interactive != nil {
		p.interactive.Hold()
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.finished {
		return nil
	}
	if p.live != nil {
		p.live.Show(frame.Picture)
	}
	if p.recording != nil {
		p.recording.Add(frame)
	}
	if p.settings.StateFile != "" {
		p.checksums = append(p.checksums, Checksum(frame))
	}
	return nil
}

// Checksum sums up a frame's picture and time for the cross-check.
func Checksum(frame host.Frame) uint64 {
	return uint64(crc32.ChecksumIEEE(frame.Picture.Pix))<<32 ^ uint64(frame.Time)
}

// finish shows the last picture, and writes the screenshot and the final state.
func (p *pictures) finish(guest *engine.Guest) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.finished = true
	if p.live != nil && guest.ScreenOpened() {
		p.live.Show(guest.Capture(guest.Screen()).Picture)
	}
	if p.settings.StateFile != "" {
		state := guest.State()
		state.Frames = p.checksums
		if err := os.WriteFile(p.settings.StateFile, state.Encode(), 0o666); err != nil {
			return err
		}
	}
	if p.settings.Screenshot == "" {
		return nil
	}
	last := guest.Capture(guest.Screen())
	if p.recording != nil {
		if err := p.recording.Encode(p.movie, last); err != nil {
			return err
		}
		movie := p.movie
		p.movie = nil
		return movie.Commit()
	}
	var file bytes.Buffer
	if err := png.Encode(&file, last.Picture); err != nil {
		return err
	}
	return WriteFile(p.settings.Screenshot, file.Bytes(), 0o666)
}

func (p *pictures) close(status int, message string) {
	if p.movie != nil {
		p.movie.Discard()
	}
	if p.interactive != nil {
		p.interactive.Ended(status)
	}
	if p.live != nil {
		p.live.Close(message, status <= StatusFault && p.settings.Frames == 0)
	}
}
