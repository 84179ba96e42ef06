package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

var fencedBlock = regexp.MustCompile("(?ms)^```(\\w+) ?([^\n]*)\n(.*?)^```$")

// TestManual acts out the pages of docs that have console blocks. A block whose fence
// names a file writes it, and one with "from FILE" must be part of it.
func TestManual(t *testing.T) {
	t.Parallel()
	pages, _ := filepath.Glob("../../docs/*.md") // The pattern is valid.
	params := scriptParams(t)
	params.Dir = t.TempDir()
	for _, page := range pages {
		text, err := os.ReadFile(page)
		if err == nil && strings.Contains(string(text), "```console") {
			err = os.WriteFile(filepath.Join(params.Dir, filepath.Base(page)+".txtar"), []byte(scriptOf(string(text))), 0o666)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	testscript.Run(t, params)
}

func quoted(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

// pattern matches lines as they are, except that ... stands for any text.
func pattern(lines string) string {
	return strings.NewReplacer(`\.\.\.`+"\n", `(?s:.*)`, `\.\.\.`, `.*`, "\n", `\n`).Replace(regexp.QuoteMeta(lines))
}

func scriptOf(page string) string {
	script := "[!unix] skip\nenv GOFLAGS=-trimpath\n"
	files := ""
	for i, block := range fencedBlock.FindAllStringSubmatch(page, -1) {
		language, name, body := block[1], block[2], block[3]
		if source, isExcerpt := strings.CutPrefix(name, "from "); isExcerpt {
			script += "grep " + quoted(pattern(body)) + " " + source + "\n"
		} else if name != "" {
			script += fmt.Sprintf("mkdir %s\ncp .block%d %s\n", filepath.Dir(name), i, name)
			files += fmt.Sprintf("-- .block%d --\n%s", i, body)
		} else if language == "console" {
			for _, exchange := range strings.Split("\n"+body, "\n$ ")[1:] {
				script += scriptOfCommand(strings.TrimSuffix(exchange, "\n") + "\n")
			}
		}
	}
	return script + files
}

// scriptOfCommand takes a command's line and its output, in which what is typed follows the debugger's prompt.
func scriptOfCommand(exchange string) string {
	command, shown, _ := strings.Cut(exchange, "\n")
	var typed, output string
	for line := range strings.Lines(shown) {
		if text, prompted := strings.CutPrefix(line, "(vm2go) "); prompted {
			typed += strings.TrimSpace(text) + `\n`
		} else {
			output += line
		}
	}
	shell := fmt.Sprintf("printf %q | { %s; } 2>&1 | sed -e '$a\\'", typed, command)
	return "exec sh -c " + quoted(strings.ReplaceAll(shell, `\\n`, `\n`)) + "\nstdout " + quoted(`\A`+pattern(output)+`\z`) + "\n"
}
