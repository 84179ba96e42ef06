// Package words holds the wording that several commands share, and splits what users write into words.
package words

import (
	"errors"
	"fmt"
	"runtime"
	"strings"

	"github.com/mattn/go-shellwords"
)

// Count returns a number with a noun that takes an s in the plural.
func Count[N int | uint64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Some joins the first few of some texts, and counts the rest.
func Some(texts []string, most int, separator string) string {
	if len(texts) > most {
		texts = append(texts[:most:most], fmt.Sprintf("and %d more", len(texts)-most))
	}
	return strings.Join(texts, separator)
}

// Split splits text as a shell would, with its quotes and backslashes. Nothing is expanded.
func Split(text string) ([]string, error) { return split(keepBackslashes(text, false)) }

// SplitCommand is Split for a command on this computer. On Windows a backslash is part of a path, and escapes nothing.
func SplitCommand(text string) ([]string, error) {
	return split(keepBackslashes(text, runtime.GOOS == "windows"))
}

// keepBackslashes doubles those that stand for themselves. A shell keeps most of them within double quotes.
func keepBackslashes(text string, all bool) string {
	var out []byte
	var quote byte
	for i := 0; i < len(text); i++ {
		c := text[i]
		switch out = append(out, c); {
		case c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		case c != '\\' || quote == '\'':
		case all || i+1 == len(text) || quote == '"' && !strings.ContainsRune("$`\"\\", rune(text[i+1])):
			out = append(out, c)
		default:
			i++
			out = append(out, text[i])
		}
	}
	return string(out)
}

func split(text string) ([]string, error) {
	parser := shellwords.NewParser()
	split, err := parser.Parse(text)
	switch {
	case err != nil:
		return nil, errors.New("a quote or a bracket is not closed, or needs quoting")
	case parser.Position >= 0:
		return nil, errors.New("there is no shell for ; | & < or >: quote them, or use sh -c")
	}
	return split, nil
}
