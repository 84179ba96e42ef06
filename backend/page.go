package backend

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"errors"
	"html"
	"strings"

	"github.com/vm2go/vm2go/runtime"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/process"
)

const (
	pageStart = "<!doctype html><!-- " + marker + " -->"
	// pagePolicy lets the page do nothing but run its own scripts and worker.
	pagePolicy = "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval' blob:; worker-src blob:; style-src 'unsafe-inline'; img-src data:"
)

// Page returns one HTML file that runs a module which was built with [ModuleOptions.Web].
// Glue is the wasm_exec.js of the Go that built it.
func Page(title string, module, glue []byte) ([]byte, error) {
	return PageWithArguments(title, "", module, glue)
}

// PageWithArguments is [Page] for a program that starts with arguments, unless the page's address gives others.
func PageWithArguments(title, arguments string, module, glue []byte) ([]byte, error) {
	var errs error
	source := func(name string) string {
		data, err := runtime.Sources.ReadFile(name)
		errs = errors.Join(errs, err)
		return strings.ReplaceAll(string(data), "\r\n", "\n")
	}
	var packed bytes.Buffer
	compressor, _ := gzip.NewWriterLevel(&packed, gzip.BestCompression) // The level is valid.
	_, err := compressor.Write(module)
	errs = errors.Join(err, compressor.Close())

	scripts := `<details id="licenses"><summary>Licences</summary><pre>` + html.EscapeString(process.Licenses) + "</pre></details>\n" +
		`<data id="defaults" hidden value="` + html.EscapeString(arguments) + `"></data>` + "\n" +
		`<script id="module" type="application/octet-stream">` + base64.StdEncoding.EncodeToString(packed.Bytes()) + "</script>\n" +
		`<script id="worker" type="text/plain">` + string(glue) + source("web/worker.js") + "</script>\n" +
		"<script>" + source("browser/page.js") + source("web/link.js") + "</script>"
	page := strings.NewReplacer(
		"<!doctype html>", pageStart,
		"{{policy}}", pagePolicy,
		"{{title}}", html.EscapeString(host.Printable(title)),
		"{{scripts}}", scripts,
	).Replace(source("browser/page.html"))
	return []byte(page), errs
}
