package main

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/vm2go/vm2go/cmd/internal/testenv"
)

// The guest paints colour 1, prints some markup, and paints the next colour after each line of input.
const watched = `markup: DB "<b>bold</b> é\n", 0
    MOV AX, markup
    SYSCALL PRINT_STRING
    MOV CX, 3
again:
    INC DI
    MOV AX, DI
    SYSCALL SET_COLOR
    SYSCALL CLEAR_SCREEN
    SYSCALL PAINT_DISPLAY
    SYSCALL READ_INT
    LOOP again
    DIV BX
`

// serve runs a guest with the browser display, and returns the page's address and the guest's input.
func serve(t *testing.T, source string, flags ...string) (guest *exec.Cmd, url string, input io.Writer) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "guest.asm"), []byte(source), 0o666); err != nil {
		t.Fatal(err)
	}
	guest = exec.CommandContext(t.Context(), "vm2go", slices.Concat([]string{"run", "--display", "browser"}, flags, []string{"guest.asm"})...)
	guest.Dir, guest.Env = dir, append(os.Environ(), "VM2GO_CACHE="+dir)
	input, inputErr := guest.StdinPipe()
	stderr, err := guest.StderrPipe()
	if err == nil && inputErr == nil {
		err = guest.Start()
	}
	if err != nil || inputErr != nil {
		t.Fatal(err, inputErr)
	}
	line, _ := bufio.NewReader(stderr).ReadString('\n')
	if url = regexp.MustCompile(`http://127\.0\.0\.1:\d+/\w{20,}/`).FindString(line); url == "" {
		t.Fatalf("no address in %q", line)
	}
	return guest, url, input
}

func TestThePageNeedsItsTokenAndHost(t *testing.T) {
	t.Parallel()
	_, url, _ := serve(t, watched)
	base := url[:strings.LastIndex(url[:len(url)-1], "/")]
	for _, c := range []struct {
		url, host string
		want      int
	}{{url, "", 200}, {url + "state", "", 200}, {base + "/", "", 403}, {base + "/wrong/state", "", 403}, {url, "example.com", 403}} {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, c.url, nil)
		if err != nil {
			t.Fatal(err)
		}
		request.Host = c.host
		response, err := http.DefaultClient.Do(request)
		if err != nil || response.Body.Close() != nil || response.StatusCode != c.want {
			t.Errorf("%s for the host %q: got %v, %v, want %d", c.url, c.host, response, err, c.want)
		}
	}
}

func TestSlowAndClosedTabsDoNotDisturbTheGuest(t *testing.T) {
	t.Parallel()
	const flood = "SYSCALL PAINT_DISPLAY\nSYSCALL READ_INT\nagain: INC AX\nSYSCALL PRINT_INT\nSYSCALL PAINT_DISPLAY\nJMP again\n"
	guest, url, input := serve(t, flood, "--frames", "5000")
	// These tabs are gone before their answers are written, and the next never reads its own.
	address, path, _ := strings.Cut(strings.TrimPrefix(url, "http://"), "/")
	for range 50 {
		tab, err := net.Dial("tcp", address)
		if err != nil {
			t.Fatal(err)
		}
		_, err = io.WriteString(tab, "GET /"+path+"state HTTP/1.1\r\nHost: "+address+"\r\n\r\n")
		if err = errors.Join(err, tab.Close()); err != nil {
			t.Fatal(err)
		}
	}
	response, err := http.Get(url + "state")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := io.WriteString(input, "1\n"); err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(guest.Wait(), response.Body.Close()); err != nil {
		t.Error(err)
	}
}

func openBrowser(t testing.TB) context.Context {
	var path string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if found, err := exec.LookPath(name); err == nil {
			path = found
		}
	}
	if path == "" && testenv.Full() {
		t.Fatal("there is no Chromium on the PATH")
	} else if path == "" {
		t.Skip("there is no Chromium on the PATH")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.WSURLReadTimeout(2*time.Minute),
		chromedp.DisableGPU, chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, cancel := context.WithTimeout(context.Background(), 4*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	return ctx
}

func TestThePageInABrowser(t *testing.T) {
	t.Parallel()
	b := tab{t, openBrowser(t)}
	guest, url, input := serve(t, watched)
	b.do(chromedp.Navigate(url))
	b.await(`pixel(159, 143) == "48,98,48,255" && parseInt($("canvas").style.width) % 160 == 0`)
	b.await(`text("#text") == "<b>bold</b> é\n" && !$("b") && $("#restart").hidden`)

	// A paused guest does not take its input.
	b.click("#pause")
	b.awaitStatus("Paused")
	if _, err := io.WriteString(input, "1\n"); err != nil {
		t.Fatal(err)
	}
	b.await(`(window.polls = (window.polls ?? 0) + 1) > 10`)
	b.await(`pixel(159, 143) == "48,98,48,255"`)
	b.click("#pause")
	b.await(`pixel(159, 143) == "139,172,15,255"`)

	b.await(`(HTMLAnchorElement.prototype.click = function () { window.saved = this.href }, true)`)
	b.click("#save")
	b.await(`window.saved?.startsWith("data:image/png")`)

	b.do(chromedp.SendKeys(chromedp.CSS("#line"), "1\r2\r"))
	b.awaitStatus("Ended with status 1")
	b.await(`pixel(159, 143) == "155,188,15,255" && text("#message").includes("division by zero")`)
	if err := guest.Wait(); guest.ProcessState.ExitCode() != 1 {
		t.Errorf("the guest ended with %v", err)
	}

	// A program that never draws has the console, and Stop ends its endless loop.
	guest, url, _ = serve(t, "SYSCALL PRINT_INT\nagain: JMP again\n")
	b.do(chromedp.Navigate(url))
	b.await(`text("#text") == "0"`)
	b.click("#stop")
	b.awaitStatus("Stopped")
	if err := guest.Wait(); guest.ProcessState.ExitCode() != 130 {
		t.Errorf("the guest ended with %v", err)
	}
}
