package handin

import (
	"bytes"
	"path"
	"regexp"
	"strconv"
	"strings"
)

const (
	asPlainText = ": hand in the source as plain text"
	isDocument  = "is a Word or other office document" + asPlainText
	isPicture   = "is a picture or a video" + asPlainText
	isArchive   = "is an archive that is no zip: hand in the source, or a zip"
)

// problemOfName spares reading a file that is large and plainly no program.
func problemOfName(name string) string {
	switch strings.ToLower(path.Ext(name)) {
	case ".doc", ".docx", ".odt", ".pages", ".pptx", ".xlsx":
		return isDocument
	case ".png", ".jpg", ".jpeg", ".heic", ".gif", ".mp4", ".mov":
		return isPicture
	case ".rar", ".7z", ".tar", ".gz", ".tgz":
		return isArchive
	case ".html", ".htm":
		return "is a web page" + asPlainText
	}
	return ""
}

func problemOfContents(data []byte) string {
	if len(bytes.TrimSpace(bytes.TrimPrefix(data, []byte("\uFEFF")))) == 0 {
		return "is empty"
	}
	for start, problem := range map[string]string{
		"%PDF": "is a PDF" + asPlainText, `{\rtf`: "is rich text" + asPlainText, "\xD0\xCF\x11\xE0": isDocument,
		"\x89PNG": isPicture, "\xFF\xD8\xFF": isPicture, "Rar!": isArchive, "7z\xBC\xAF": isArchive, "\x1F\x8B": isArchive,
	} {
		if bytes.HasPrefix(data, []byte(start)) {
			return problem
		}
	}
	return ""
}

// copyMark is what a platform or a browser adds to the name of a file that it has seen before.
var copyMark = regexp.MustCompile(`(?:-| ?\()(\d{1,3})\)?$`)

// A Name is a file's name as its author meant it, in small letters.
type Name struct {
	// Full is the stem with any mark of a copy.
	Full, Stem, Extension string
	// Copy counts the times that it was handed in before.
	Copy int
}

// NameOf understands names such as HW1-2.ASM and hw1.asm-1.txt.
func NameOf(file string) (n Name) {
	unmark := func(text string) string {
		mark := copyMark.FindStringSubmatch(text)
		if mark == nil {
			return text
		}
		number, _ := strconv.Atoi(mark[1]) // It is three digits at most.
		n.Copy = max(n.Copy, number)
		return strings.TrimSuffix(text, mark[0])
	}
	base := strings.TrimSuffix(strings.ToLower(path.Base(file)), ".txt")
	n.Full = strings.TrimSuffix(base, path.Ext(base))
	n.Extension = unmark(path.Ext(base))
	n.Stem = unmark(n.Full)
	return n
}
