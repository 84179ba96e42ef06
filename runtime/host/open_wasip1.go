package host

import "os"

// openIn avoids two flags for the sake of Node's WASI. That refuses O_TRUNC
// within a Root, and reports O_WRONLY as O_APPEND, which package os then sets.
func openIn(root *os.Root, name string, mode Mode) (*os.File, error) {
	if mode != Write {
		return root.OpenFile(name, openFlags[mode], 0o666)
	}
	file, err := root.OpenFile(name, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	if err := file.Truncate(0); err != nil {
		_ = file.Close() // Nothing has been written.
		return nil, err
	}
	return file, nil
}
