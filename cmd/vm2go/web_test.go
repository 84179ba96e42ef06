package main

import (
	"bytes"
	"context"
	"fmt"
	"hash/crc32"
	"image"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// A tab is a page in the browser.
type tab struct {
	testing.TB
	ctx context.Context
}

func (b tab) do(step chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, step); err != nil {
		b.Fatal(err)
	}
}

func (b tab) click(selector string) {
	b.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

const pageHelpers = `const $ = s => document.querySelector(s), text = s => $(s).textContent;
		const pixel = (x, y) => $("canvas").getContext("2d").getImageData(x, y, 1, 1).data.join();`

// await waits for a condition, in which $ finds an element and text gives its text.
func (b tab) await(condition string) {
	b.Helper()
	wrapped := "(() => {" + pageHelpers + "return Boolean(" + condition + ")})()"
	// Just after a navigation, chromedp.Poll can bind itself to the page that is gone.
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(20 * time.Millisecond) {
		holds, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](wrapped))
		if holds {
			return
		}
		if time.Now().After(deadline) {
			shown, _ := chromedp.Run(b.ctx, chromedp.Evaluate[string](`document.body.innerText.slice(0, 600)`))
			b.Fatalf("%.300s does not hold (error: %v), on a page with:\n%s", condition, err, shown)
		}
	}
}

func (b tab) awaitStatus(status string) {
	b.Helper()
	b.await(`text("#status") == ` + strconv.Quote(status))
}

func runVM2Go(t testing.TB, dir string, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), "vm2go", args...)
	command.Dir = dir
	command.Stderr = os.Stderr
	output, err := command.Output()
	if err != nil {
		t.Fatal(args, err)
	}
	return string(output)
}

// open builds a page, from a source if one is given, and opens it from disk.
func (b tab) open(name, source, query string, flags ...string) {
	b.Helper()
	dir := b.TempDir()
	if source != "" {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(source), 0o666); err != nil {
			b.Fatal(err)
		}
	}
	runVM2Go(b.TB, dir, slices.Concat([]string{"build", name, "--target", "web", "-o", "page.html"}, flags)...)
	b.do(chromedp.Navigate("file://" + filepath.ToSlash(dir) + "/page.html" + query))
}

// pictureSum is the CRC-32 of the canvas.
const pictureSum = `$("canvas").getContext("2d").getImageData(0, 0, $("canvas").width, $("canvas").height).data.reduce((sum, b) => {
	sum ^= b; for (let i = 0; i < 8; i++) sum = sum >>> 1 ^ (sum & 1) * 0xEDB88320; return sum }, -1)`

func checksumOf(t *testing.T, path string) int32 {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	return int32(^crc32.ChecksumIEEE(picture.(*image.RGBA).Pix))
}

func TestWebPagesEqualTheInterpreter(t *testing.T) {
	t.Parallel()
	b := tab{t, openBrowser(t)}
	for _, example := range []string{"x366/bounce.asm", "bof/plasma.asm", "blackbox/mandelbrot.bbx"} {
		path := filepath.Join(repository(t), "testdata", "examples", example)
		shot := filepath.Join(t.TempDir(), "last.png")
		flags := []string{"run", "--interp", "--frames", "3", "--screenshot", shot}
		draws := filepath.Ext(example) == ".asm"
		if !draws {
			flags = flags[:2]
		}
		want := runVM2Go(t, "", append(flags, path)...)
		b.open(path, "", "?frames=3")
		b.awaitStatus("Ended with status 0")
		b.await(`text("#text") == ` + strconv.Quote(want) + ` && performance.getEntriesByType("resource").every(r => r.name.startsWith("blob:"))`)
		if b.await(fmt.Sprint(`$("#picture").hidden == `, !draws)); draws {
			b.await(fmt.Sprint(pictureSum, " == ", checksumOf(t, shot)))
		}
	}
}

const prompter = `ask: DB "<b>x</b>? ", 0
    CMP AX, 0
    JE asking
    SYSCALL PRINT_STRING
    HLT
asking:
    MOV AX, ask
    SYSCALL PRINT_STRING
    SYSCALL READ_INT
    CMP AX, 1
spinning:
    JL spinning
    JG divide
flooding:
    INC AX
    SYSCALL PRINT_INT
    JMP flooding
divide:
    SYSCALL PRINT_INT
    DIV BX
`

func TestAWebPageActsOnItsGuest(t *testing.T) {
	t.Parallel()
	b := tab{t, openBrowser(t)}
	answer := func(line string) {
		b.awaitStatus("Waiting for input")
		b.do(chromedp.KeyEvent(line + kb.Enter))
	}
	b.open("<i>{{scripts}}.asm", prompter, "")
	answer("42")
	b.awaitStatus("Ended with status 1")
	b.await(`text("#text") == "<b>x</b>? 42\n42" && text("h1") == "<i>{{scripts}}" && !$("b, i")`)
	b.await(`text("#message").startsWith("<i>{{scripts}}.asm:20: fault at 0x004A (DIV BX): division by zero\n")`)

	b.click("#restart")
	answer("0")
	b.awaitStatus("Running")
	b.click("#stop")
	b.awaitStatus("Stopped")

	// A flood leaves the page alive, and a pause stops it.
	b.click("#restart")
	answer("1")
	b.await(`!$("#dropped").hidden && text("#text").length <= 200000`)
	b.click("#pause")
	b.awaitStatus("Paused")
	const settled = `(window.same = window.seen == text("#text") ? window.same + 1 : 0, window.seen = text("#text"), window.same > 20)`
	b.await(settled)
	b.click("#pause")
	b.await(`window.seen != text("#text")`)

	b.do(chromedp.SendKeys(chromedp.CSS("#arguments"), "two words"+kb.Enter))
	b.await(`text("#text") == "two words"`)
}

func TestAWebPageHasFiles(t *testing.T) {
	t.Parallel()
	b := tab{t, openBrowser(t)}
	data := t.TempDir()
	if err := os.WriteFile(filepath.Join(data, "in"), []byte("A"), 0o666); err != nil {
		t.Fatal(err)
	}
	b.open("copy.bbx", `$main
		FOPEN r, F1, "in"
		FREAD F1, R01
		FOPEN w, F2, "<out>"
		FSEEK F2, 2
		FWRITE F2, R01
		FCLOSE F2
		FOPEN r, F2, "<out>"
		FSEEK F2, 2
		FREAD F2, R02
		PRINT_REG R02`, "", "--embed", data)
	b.awaitStatus("Ended with status 0")
	b.await(`(URL.createObjectURL = blob => (blob.text().then(t => window.saved = t), "blob:kept"), true)`)
	b.click("#restart")
	b.await(`text("#text") == "65" && $("#files a")?.download == "<out>" && window.saved == "\0\0A"`)
}

func TestTheGameInAWebPage(t *testing.T) {
	t.Parallel()
	b := tab{t, openBrowser(t)}
	b.open(filepath.Join(repository(t), "testdata/examples/x366/crates.asm"), "", "")
	const dark = ` == "15,56,15,255"`
	b.await(`!$("#pad").hidden && pixel(56, 88)` + dark)
	b.do(chromedp.KeyEvent(kb.ArrowRight))
	b.await(`pixel(72, 88)` + dark)
	b.click(`#pad [value=ArrowLeft]`)
	b.await(`pixel(56, 88)` + dark)
	b.do(chromedp.KeyEvent("ddd" + "aaaawwddddsdw" + "aaaawwasasddddwwdddsssaaw"))
	b.await(`text("#text").endsWith("Solved!\n")`)
	b.do(chromedp.KeyEvent("q"))
	b.awaitStatus("Ended with status 0")
}

// BenchmarkPage gives the time of a kernel in a page, and on the interpreter, over that of its native build.
func BenchmarkPage(bench *testing.B) {
	for _, kernel := range []string{"x366-sieve.asm", "x366-fib.asm", "bof-sieve.asm", "blackbox-collatz.bbx"} {
		bench.Run(kernel, func(bench *testing.B) {
			path, err := filepath.Abs("../../testdata/bench/core/" + kernel)
			if err != nil {
				bench.Fatal(err)
			}
			b := tab{bench, openBrowser(bench)}
			b.open(path, "", "")
			b.awaitStatus("Ended with status 0")
			runVM2Go(bench, "", "run", path)
			seconds := func(do func()) float64 {
				started := time.Now()
				do()
				return time.Since(started).Seconds()
			}
			for bench.Loop() {
				native := seconds(func() { runVM2Go(bench, "", "run", path) })
				bench.ReportMetric(seconds(func() { runVM2Go(bench, "", "run", "--interp", path) })/native, "interpreter/native")
				bench.ReportMetric(seconds(func() {
					b.click("#restart")
					b.awaitStatus("Running")
					b.awaitStatus("Ended with status 0")
				})/native, "page/native")
			}
		})
	}
}
