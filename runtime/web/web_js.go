package web

import (
	"errors"
	"image"
	"maps"
	"slices"
	"syscall/js"
	"time"

	"github.com/vm2go/vm2go/runtime/display"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/process"
)

const (
	// The page hears no more often than every newsPeriod, and of files every filesPeriod.
	newsPeriod  = 8 * time.Millisecond
	filesPeriod = time.Second
	// breathPeriod is how long a guest runs before the worker looks at its messages.
	breathPeriod = 20 * time.Millisecond
	// keptText is more than the page keeps, so that it knows when some was dropped.
	keptText = 1 << 17
)

// A worker is one run. WebAssembly has one thread, so nothing in it needs a lock.
type worker struct {
	display.Controls
	disk
	scope js.Value
	host  *host.Host

	// These have yet to be sent. Due is set if a timer will send them.
	text          []byte
	picture       *image.RGBA
	due, filesDue bool

	lastNews, lastFiles, lastBreath time.Time
	yields                          int
	breathed                        chan struct{}
	onBreathed                      js.Func
}

// Run runs the guest, and returns its exit status once the page has been told.
func Run(e process.Executable) int {
	w := &worker{scope: js.Global().Get("vm2go"), disk: disk{files: map[string]*contents{}}, breathed: make(chan struct{}, 1)}
	w.Changed = w.tellSoon
	w.onClose = w.tellOfFiles
	w.onBreathed = callback(func() { w.breathed <- struct{}{} })
	opts := host.Options{
		Unseeded: true,
		Stdin:    &w.Controls, Stdout: w, Stderr: w, Open: w.open, Fallback: e.Embedded,
		MaxFrames: uint64(max(w.scope.Get("frames").Int(), 0)), OnFrame: w.onFrame, OnYield: w.onYield, Live: true,
	}
	if arguments := w.scope.Get("arguments").String(); arguments != "" {
		opts.Args = []string{arguments}
	}
	w.host = host.New(opts)
	w.Control(w.host)
	w.scope.Set("onAction", callback(w.takeActions))
	w.takeActions()

	guest, err := e.Program.Load(w.host, 0)
	if err != nil {
		w.tell(true, process.StatusRefused, "vm2go: "+host.Printable(err.Error()))
		return process.StatusRefused
	}
	end := guest.Run()
	if err := w.host.Close(); err != nil && !errors.As(end, new(*engine.Fault)) {
		end = err
	}
	if guest.ScreenOpened() {
		w.picture = guest.Capture(guest.Screen()).Picture
	}
	status, message := process.Describe(end)
	w.tell(true, status, message)
	return status
}

func callback(do func()) js.Func {
	return js.FuncOf(func(js.Value, []js.Value) any { // That is the type which package js asks for.
		do()
		return nil
	})
}

func (w *worker) takeActions() {
	for actions := w.scope.Get("actions"); actions.Length() > 0; {
		next := actions.Call("shift")
		w.Act(next.Get("action").String(), next.Get("text").String())
	}
}

func (w *worker) Write(p []byte) (int, error) {
	w.Hold()
	if w.text = append(w.text, p...); len(w.text) > 4*keptText {
		w.text = slices.Delete(w.text, 0, len(w.text)-keptText)
	}
	w.tellSoon()
	return len(p), nil
}

func (w *worker) onFrame(frame host.Frame) error {
	w.breatheIfDue()
	w.Hold()
	w.Pictured()
	w.picture = frame.Picture
	w.tellSoon()
	return nil
}

func (w *worker) onYield() {
	// Asking the time is a call of JavaScript.
	const yieldsToALook = 8
	if w.yields++; w.yields%yieldsToALook == 0 {
		w.breatheIfDue()
	}
}

func (w *worker) breatheIfDue() {
	if time.Since(w.lastBreath) < breathPeriod {
		return
	}
	w.host.Flush()
	w.scope.Call("breathe", w.onBreathed)
	<-w.breathed
	w.Hold()
	w.lastBreath = time.Now()
}

// tellSoon sends the page what is new: now, unless it has only just heard.
func (w *worker) tellSoon() {
	if wait := newsPeriod - time.Since(w.lastNews); wait <= 0 {
		w.tell(false, 0, "")
	} else if !w.due {
		w.due = true
		time.AfterFunc(wait, func() {
			w.due = false
			w.tell(false, 0, "")
		})
	}
}

// tellOfFiles sends a file that has been closed, as soon as the page may hear of files again.
func (w *worker) tellOfFiles() {
	if wait := filesPeriod - time.Since(w.lastFiles); wait <= 0 {
		w.tell(false, 0, "")
	} else if !w.filesDue {
		w.filesDue = true
		time.AfterFunc(wait, func() {
			w.filesDue, w.lastFiles = false, time.Time{}
			w.tell(false, 0, "")
		})
	}
}

func bytesFor(data []byte) js.Value {
	array := js.Global().Get("Uint8Array").New(len(data))
	js.CopyBytesToJS(array, data)
	return array
}

func object() js.Value { return js.Global().Get("Object").New() }

// tell sends what page.js calls News.
func (w *worker) tell(ended bool, status int, message string) {
	w.lastNews = time.Now()
	paused, wants := w.State()
	news, moved := object(), js.Global().Get("Array").New()
	news.Set("paused", paused)
	news.Set("wants", wants)
	news.Set("ended", ended)
	news.Set("status", status)
	news.Set("message", message)
	news.Set("text", bytesFor(w.text[max(len(w.text)-keptText, 0):]))
	w.text = w.text[:0]
	if w.picture != nil {
		news.Set("pixels", bytesFor(w.picture.Pix))
		news.Set("width", w.picture.Rect.Dx())
		news.Set("height", w.picture.Rect.Dy())
		moved.Call("push", news.Get("pixels").Get("buffer"))
		w.picture = nil
	}
	if ended || time.Since(w.lastFiles) >= filesPeriod {
		w.lastFiles = w.lastNews
		news.Set("files", w.changedFiles())
	}
	js.Global().Call("postMessage", news, moved)
}

func (w *worker) changedFiles() js.Value {
	list := js.Global().Get("Array").New()
	for _, name := range slices.Sorted(maps.Keys(w.files)) {
		if c := w.files[name]; c.changed {
			c.changed = false
			entry := object()
			entry.Set("name", host.Printable(name))
			entry.Set("data", bytesFor(c.data))
			list.Call("push", entry)
		}
	}
	return list
}
