package debug

import (
	"bytes"
	"math"
	"slices"

	"github.com/vm2go/vm2go/cmd/internal/inspect/watch"
	"github.com/vm2go/vm2go/runtime/engine"
)

// A checkpoint is a moment that the run can be put back to.
type checkpoint struct {
	step    uint64
	restore func()
	calls   *watch.Frame
	logged  int
	// edited is set if the user has changed the state here, which running again would not.
	edited bool
	// pages holds, for each page that has changed before the next checkpoint, what it held at this one. Nil is zeros.
	pages map[uint64][]byte
}

const (
	pageSize = 256
	// pageCost is what a saved page takes beside its bytes.
	pageCost = 64
	// The checkpoints are thinned out to keep within these.
	mostCheckpoints = 200
	mostSavedBytes  = 120 << 20
)

// A history takes checkpoints as the run goes on. They are dense near the present, so a step back
// is quick, and thin in the distant past. Going back drops the later ones; running again retakes them.
type history struct {
	r           *watch.Recorder
	checkpoints []*checkpoint
	// interval is the number of steps between the newest checkpoints.
	interval uint64
	saved    int
	// recent is a page that the last checkpoint is known to have, plus 1.
	recent uint64
}

func (h *history) last() *checkpoint { return h.checkpoints[len(h.checkpoints)-1] }

func (h *history) due() bool { return h.r.Steps-h.last().step >= h.interval }

// take adds a checkpoint. Logged is the place in the log of external instructions.
func (h *history) take(logged int) {
	c := &checkpoint{step: h.r.Steps, restore: h.r.Machine.Checkpoint(), calls: h.r.Calls, logged: logged, pages: map[uint64][]byte{}}
	h.checkpoints = append(h.checkpoints, c)
	h.recent = 0
	for (len(h.checkpoints) > mostCheckpoints || h.saved > mostSavedBytes) && h.thin() {
	}
}

// thin drops the checkpoint whose loss leaves the smallest gap for its age. It keeps those that follow a change by the user.
func (h *history) thin() bool {
	best, bestLoss := 0, 0.0
	for i := 1; i+1 < len(h.checkpoints); i++ {
		before, after := h.checkpoints[i-1], h.checkpoints[i+1]
		loss := float64(after.step-before.step) / float64(h.r.Steps-before.step+1)
		if !h.checkpoints[i].edited && (best == 0 || loss < bestLoss) {
			best, bestLoss = i, loss
		}
	}
	if best == 0 {
		return false
	}
	into := h.checkpoints[best-1].pages
	for page, data := range h.checkpoints[best].pages {
		if _, older := into[page]; older {
			h.saved -= len(data) + pageCost
		} else {
			into[page] = data
		}
	}
	h.checkpoints = slices.Delete(h.checkpoints, best, best+1)
	return true
}

// pageAt returns a page of the machine's own memory, or as much of it as there is.
func (h *history) pageAt(page uint64) []byte {
	memory := h.r.Machine.Memory()
	size := uint64(len(memory))
	return memory[min(page*pageSize, size):min((page+1)*pageSize, size)]
}

var zeros [pageSize]byte

// save keeps the pages of some cells that are about to change. With onlyCleared, they only become zeros.
func (h *history) save(cells engine.Span, onlyCleared bool) {
	if cells.Start >= cells.End || cells.End > 1<<48 {
		return
	}
	size := h.r.Traits.CellBytes
	pages := h.last().pages
	for page := cells.Start * size / pageSize; page*pageSize < cells.End*size; page++ {
		if page+1 == h.recent {
			continue
		}
		if _, saved := pages[page]; !saved {
			data := h.pageAt(page)
			if bytes.Equal(data, zeros[:len(data)]) {
				if data = nil; onlyCleared {
					continue
				}
			}
			pages[page] = bytes.Clone(data)
			h.saved += len(data) + pageCost
		}
		h.recent = page + 1
	}
}

// rewind puts the run back to the last checkpoint at or before a step, and returns that.
// It also returns the step of the first edit that this undoes, or the largest number.
func (h *history) rewind(step uint64) (c *checkpoint, undoneEdit uint64) {
	undoneEdit = math.MaxUint64
	kept := len(h.checkpoints) - 1
	for h.checkpoints[kept].step > step {
		if h.checkpoints[kept].edited {
			undoneEdit = h.checkpoints[kept].step
		}
		kept--
	}
	c = h.checkpoints[kept]
	c.restore()
	for _, later := range slices.Backward(h.checkpoints[kept:]) {
		for page, data := range later.pages {
			now := h.pageAt(page)
			clear(now[copy(now, data):])
			h.saved -= len(data) + pageCost
		}
	}
	clear(h.checkpoints[kept+1:])
	h.checkpoints = h.checkpoints[:kept+1]
	c.pages = map[uint64][]byte{}
	h.recent = 0
	h.r.Steps = c.step
	h.r.Calls = c.calls
	return c, undoneEdit
}
