package browser

import (
	"crypto/subtle"
	_ "embed" // for the page
	"encoding/json"
	"html"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

var (
	//go:embed page.html
	page string
	//go:embed page.js
	pageScript string
	//go:embed link.js
	linkScript string
)

const policy = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; connect-src 'self'; img-src data:"

// A header is the first line of a state. The text and then the pixels follow it.
type header struct {
	Version   uint64 `json:"version"`
	Frames    uint64 `json:"frames"`
	Width     int    `json:"width"`
	Height    int    `json:"height"`
	TextBytes uint64 `json:"textBytes"`
	TextEnd   uint64 `json:"textEnd"`
	Ended     bool   `json:"ended"`
	Status    int    `json:"status"`
	Message   string `json:"message"`
	Paused    bool   `json:"paused"`
	Wants     string `json:"wants"`
}

func (b *browser) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	// The Host check stops another site from reaching the page by pointing its name here.
	token, resource, inFolder := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
	if !slices.Contains(b.hosts, r.Host) || subtle.ConstantTimeCompare([]byte(token), []byte(b.token)) != 1 {
		http.Error(w, "Use the address that the program printed.", http.StatusForbidden)
		return
	}
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("Referrer-Policy", "no-referrer")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	switch {
	case !inFolder:
		http.Redirect(w, r, "/"+token+"/", http.StatusFound)
	case resource == "":
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		w.Header().Set("Content-Security-Policy", policy+"; frame-ancestors 'none'")
		title := html.EscapeString(filepath.Base(os.Args[0]))
		filled := strings.NewReplacer("{{policy}}", policy, "{{title}}", title, "{{scripts}}", "<script>"+pageScript+linkScript+"</script>")
		_, _ = filled.WriteString(w, page) // A tab may close at any time.
	case resource == "act" && r.Method == http.MethodPost:
		const longestLine = 1 << 20
		if text, err := io.ReadAll(http.MaxBytesReader(w, r.Body, longestLine)); err == nil {
			b.Act(r.URL.Query().Get("action"), string(text))
		}
	case resource == "state":
		b.serveState(w, r)
	default:
		http.NotFound(w, r)
	}
}

// serveState waits until the state differs from the tab's, and sends what the tab lacks.
func (b *browser) serveState(w http.ResponseWriter, r *http.Request) {
	has := func(name string) uint64 {
		n, _ := strconv.ParseUint(r.URL.Query().Get(name), 10, 64) // A new tab has nothing.
		return n
	}
	if changed := b.changeAfter(has("version")); changed != nil {
		select {
		case <-changed:
		case <-r.Context().Done():
			return
		}
	}
	head, body := b.snapshot(has("frames"), has("text"))
	w.Header().Set("Content-Type", "application/octet-stream")
	if json.NewEncoder(w).Encode(head) != nil {
		return
	}
	if _, err := w.Write(body); err == nil && head.Ended {
		b.farewellOnce.Do(func() { close(b.farewell) })
	}
}

// changeAfter returns a channel that is closed when version is outdated, or nil if it already is.
func (b *browser) changeAfter(version uint64) <-chan struct{} {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.visited = true
	if version != b.version || b.ended {
		return nil
	}
	if b.changed == nil {
		b.changed = make(chan struct{})
	}
	return b.changed
}

func (b *browser) snapshot(frames, textEnd uint64) (header, []byte) {
	b.mu.Lock()
	defer b.mu.Unlock()
	kept := uint64(len(b.text))
	head := header{
		Version: b.version, Frames: b.frames, Ended: b.ended, Message: b.message,
		TextBytes: min(b.textEnd-textEnd, kept), TextEnd: b.textEnd,
	}
	head.Status = b.status
	head.Paused, head.Wants = b.State()
	var pixels []byte
	if b.picture != nil && frames != b.frames {
		head.Width, head.Height, pixels = b.picture.Rect.Dx(), b.picture.Rect.Dy(), b.picture.Pix
	}
	return head, slices.Concat(b.text[kept-head.TextBytes:], pixels)
}
