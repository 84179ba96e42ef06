package terminal

import (
	"io"
	"os"

	"github.com/vm2go/vm2go/runtime/display"
	"github.com/vm2go/vm2go/runtime/host"
)

// A keyboard is standard input while a picture may be up. On anything but a terminal, its modes do nothing.
type keyboard struct {
	*os.File
	t *terminal
}

// Input implements [display.Interactive].
func (t *terminal) Input(stdin *os.File) io.Reader {
	t.screenMu.Lock()
	defer t.screenMu.Unlock()
	t.stdin = stdin
	return keyboard{stdin, t}
}

// The terminal's own Ctrl-C and Ctrl-Z stop and hold the guest.
func (*terminal) Control(*host.Host) {}
func (*terminal) Hold()              {}
func (*terminal) Ended(int)          {}

// Expect leaves the mode as it is afterwards, so that keys which come while the guest draws are not echoed.
func (k keyboard) Expect(reading host.Reading) {
	t := k.t
	t.screenMu.Lock()
	defer t.screenMu.Unlock()
	t.pictureMu.Lock()
	t.wantsKeys = reading == host.AsBytes && (t.latest != nil || t.picture != nil) && !t.closed
	t.pictureMu.Unlock()
	t.setInputMode()
}

func (t *terminal) setInputMode() {
	if !t.wantsKeys {
		t.passLines()
	} else if t.restoreLines == nil && display.InForeground(t.stdin) {
		t.restoreLines = display.PassKeys(t.stdin)
	}
}

func (t *terminal) passLines() {
	if t.restoreLines != nil {
		t.restoreLines()
		t.restoreLines = nil
	}
}
