package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

// mayImport gives, for each top folder, the packages of ours that it may import.
var mayImport = map[string]*regexp.Regexp{
	"runtime":  regexp.MustCompile(`^runtime/`),
	"interp":   regexp.MustCompile(`^runtime/`),
	"ir":       regexp.MustCompile(`^ir$`),
	"frontend": regexp.MustCompile(`^(frontend/|ir$|runtime/)`),
	"backend":  regexp.MustCompile(`^(backend|internal/|ir$|interp$|runtime$|runtime/(engine|host|lean|process)$)`),
	"internal": regexp.MustCompile(`^runtime/host$`),
	"cmd":      regexp.MustCompile(``),
}

var machineName = regexp.MustCompile(`(?i)x366|blackbox|\bbof\b`)

func TestImportRules(t *testing.T) {
	const module = "github.com/vm2go/vm2go/"
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedImports | packages.NeedFiles}, module+"...")
	if err != nil || len(loaded) < len(mayImport) {
		t.Fatalf("loaded %d packages: %v", len(loaded), err)
	}
	for _, p := range loaded {
		top, _, _ := strings.Cut(strings.TrimPrefix(p.PkgPath, module), "/")
		for path := range p.Imports {
			ours, isOurs := strings.CutPrefix(path, module)
			isStandard := !strings.Contains(strings.Split(path, "/")[0], ".")
			if isOurs && !mayImport[top].MatchString(ours) || !isOurs && !isStandard && (top == "runtime" || top == "interp") {
				t.Errorf("%s imports %s", p.PkgPath, path)
			}
		}
		for _, file := range p.GoFiles {
			neutral := top == "ir" || top == "backend" || top == "cmd" && !strings.HasPrefix(p.PkgPath, module+"cmd/internal/machine/")
			if source, err := os.ReadFile(file); neutral && (err != nil || machineName.Match(source)) {
				t.Errorf("%s/%s names a machine", p.PkgPath, filepath.Base(file))
			}
		}
	}
}
