package backend

import (
	"go/scanner"
	"go/token"
	"strings"
)

// onOneLine returns a declaration as a single line, without its comments.
//
// Go marks each inlined call with a no-op, unless the line of the call has an instruction of its own.
// Many an access to memory has none, and those no-ops cost hot code up to a sixth of its time.
func onOneLine(declaration string) string {
	var s scanner.Scanner
	file := token.NewFileSet().AddFile("", -1, len(declaration))
	s.Init(file, []byte(declaration), nil, 0)
	var line strings.Builder
	end := 0
	for at, kind, text := s.Scan(); kind != token.EOF; at, kind, text = s.Scan() {
		if kind == token.SEMICOLON || text == "" {
			text = kind.String()
		}
		if line.Len() > 0 && file.Offset(at) != end {
			line.WriteByte(' ')
		}
		line.WriteString(text)
		end = file.Offset(at) + len(text)
		if kind == token.SEMICOLON {
			end = -1
		}
	}
	return line.String() + "\n"
}
