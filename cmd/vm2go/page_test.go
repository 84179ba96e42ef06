package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// talker's argument says what it does: t ticks, b bursts, l prints lines and asks, and k shows keys.
const talker = `    MOV BX, AX
    MOV AL, [BX]
    CMP AX, 'b'
    JE burst
    CMP AX, 'l'
    JE lines
    CMP AX, 'k'
    JE keys
tick:
    MOV AX, '.'
    SYSCALL PRINT_CHAR
    MOV AX, 5
    SYSCALL SLEEP
    JMP tick
burst:
    MOV CX, 32000
    MOV AX, 12345
more:
    SYSCALL PRINT_INT
    LOOP more
    MOV AX, 300
    SYSCALL SLEEP
    SYSCALL PRINT_INT
    HLT
lines:
    MOV CX, 60
    MOV AX, 10
line:
    SYSCALL PRINT_CHAR
    LOOP line
    SYSCALL READ_INT
    ADD AX, AX
    SYSCALL PRINT_INT
    HLT
keys:
    SYSCALL SCREEN
    SYSCALL PAINT_DISPLAY
key:
    SYSCALL READ_CHAR
    SYSCALL PRINT_CHAR
    JMP key
`

func TestThePageOnRealDevices(t *testing.T) {
	t.Parallel()
	b := tab{t, openBrowser(t)}
	start := func(argument string) {
		b.await(`($("#arguments").value = "` + argument + `", $("#start").requestSubmit(), true)`)
	}
	b.open("talker.asm", talker, "", "--title", "<A> title", "--args", "t")
	b.await(`document.title == "<A> title" && text("#licenses").includes("The Go Authors") && text("#text").length > 3`)
	b.click("#pause")
	b.awaitStatus("Paused")
	b.await(`(window.same = window.seen == text("#text") ? window.same + 1 : 0, window.seen = text("#text"), window.same > 20)`)

	start("b")
	b.await(`text("#text").endsWith("12345300") && text("#text").length == 100000 && $("#text").scrollWidth > 10000`)

	start("l")
	b.awaitStatus("Waiting for input")
	b.await(`$("#text").scrollTop > 0 && $("#text").scrollTop + $("#text").clientHeight >= $("#text").scrollHeight - 2`)
	b.do(chromedp.KeyEvent("7"))
	b.click("#end")
	b.await(`text("#text").endsWith("714")`)

	start("k")
	b.await(`!$("#pad").hidden`)
	b.click(`#pad [value=ArrowLeft]`)
	b.do(chromedp.KeyEvent(" x" + kb.Enter))
	b.await(`text("#text") == "\x1b[D x\n"`)
	b.await(`[{key: "[", altKey: true}, {key: "d", altKey: true}, {key: "@", altKey: true, ctrlKey: true}, {key: "+", ctrlKey: true}]
		.every(init => (document.dispatchEvent(new KeyboardEvent("keydown", init)), true))`)
	b.await(`["w", "wa", "was"].every(word => ($("#line").value = word, $("#line").dispatchEvent(new InputEvent("input", {isComposing: true}))))
		&& $("#line").dispatchEvent(new CompositionEvent("compositionend", {data: "was"})) && $("#line").dispatchEvent(new InputEvent("input"))`)
	b.do(chromedp.KeyEvent("!"))
	b.await(`text("#text").endsWith("\n[@was!")`)

	for _, size := range [][2]int64{{740, 340}, {320, 568}, {568, 320}} {
		b.do(chromedp.EmulateViewport(size[0], size[1]))
		b.await(fmt.Sprintf(`innerWidth == %d && $("canvas").clientHeight >= 144 && document.documentElement.scrollWidth <= innerWidth`, size[0]))
	}
}

func TestAClosedFileIsOfferedAtOnce(t *testing.T) {
	t.Parallel()
	b := tab{t, openBrowser(t)}
	b.open("save.bbx", ".main\nFOPEN w, F3, \"saved\"\nFWRITE F3, 7\nFCLOSE F3\nSLEEP 600000\n", "")
	b.await(`$("#files a")?.download == "saved" && text("#status") == "Running"`)
}

func TestAPageSaysThatItsHostForbidsWorkers(t *testing.T) {
	t.Parallel()
	b := tab{t, openBrowser(t)}
	dir := t.TempDir()
	runVM2Go(t, dir, "build", filepath.Join(repository(t), "testdata/examples/x366/hanoi.asm"), "--target", "web", "-o", "index.html")
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "worker-src 'none'")
		http.FileServerFS(os.DirFS(dir)).ServeHTTP(w, r)
	}))
	defer server.Close()
	b.do(chromedp.Navigate(server.URL))
	b.await(`text("#message").includes("Content-Security-Policy")`)
}
