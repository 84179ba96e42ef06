package grade

import (
	"bytes"
	"errors"
	"fmt"
	"image/png"
	"os"

	"github.com/vm2go/vm2go/cmd/internal/compare/check"
	"github.com/vm2go/vm2go/runtime/process"
)

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// update writes a run as what its case expects. A state keeps the names that it has.
func (s *submission) update(c *Case, o *check.Outcome) error {
	// A compiler's a.out is no expected output.
	isExecutable := process.StartsWith("\x7FELF", "\xCF\xFA\xED\xFE", "MZ\x90")
	if err := process.Replaceable(c.file(".out"), "an expected output", func(old []byte) bool { return !isExecutable(old) }); err != nil {
		return err
	}
	files := map[string][]byte{}
	for _, suffix := range outputSuffixes {
		if exists(c.file(suffix)) {
			files[suffix] = o.Output()
		}
	}
	if len(files) == 0 {
		files[".out"] = o.Output()
	}
	if o.Status != 0 || exists(c.file(".status")) {
		files[".status"] = fmt.Appendln(nil, o.Status)
	}
	machine, err := restore(s.guest, o)
	if err != nil {
		return err
	}
	if picture := machine.picture(); picture != nil && (c.pictureSize.X > 0 || s.guest.Draws()) {
		var encoded bytes.Buffer
		err = png.Encode(&encoded, picture)
		files[".png"] = encoded.Bytes()
	}
	if machine.stateProblem(c.state) != "" {
		files[".state"] = []byte("@version = " + stateVersion + "\n")
		for _, e := range c.state {
			got, missing := machine.actual(e)
			files[".state"] = fmt.Appendf(files[".state"], "%s = %s\n", e.name, machine.text(got))
			err = errors.Join(err, missing)
		}
	}
	for suffix, data := range files {
		if err == nil {
			err = process.WriteFile(c.file(suffix), data, 0o666)
		}
	}
	return err
}
