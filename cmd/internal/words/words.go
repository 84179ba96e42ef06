// Package words holds the wording that several commands share, and splits what users write into words.
package words

import (
	"errors"
	"fmt"

	"github.com/mattn/go-shellwords"
)

// Count returns a number with a noun that takes an s in the plural.
func Count[N int | uint64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Split splits text as a shell would, with its quotes and backslashes. Nothing is expanded.
func Split(text string) ([]string, error) {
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
