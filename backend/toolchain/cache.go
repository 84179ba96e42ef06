package toolchain

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/rogpeppe/go-internal/cache"
	"github.com/rogpeppe/go-internal/lockedfile"
)

// CacheVariable names the environment variable that moves the cache.
const CacheVariable = "VM2GO_CACHE"

// cacheDir returns the folder that holds the cached executables and nothing else.
func cacheDir() (string, error) {
	// The user's folder may hold other things, so the cache is always one level down.
	if dir := os.Getenv(CacheVariable); dir != "" {
		return filepath.Abs(filepath.Join(dir, "vm2go-executables"))
	}
	dir, err := os.UserCacheDir()
	return filepath.Join(dir, "vm2go", "executables"), err
}

// Cached returns the path of the executable for a description of its inputs. It
// calls build only if no earlier run has, and only one process at a time does.
// Entries that have not been used for five days are removed.
func Cached(inputs []byte, build func() ([]byte, error)) (path string, err error) {
	dir, err := cacheDir()
	if err == nil {
		err = os.MkdirAll(dir, 0o777)
	}
	if err != nil {
		return "", cacheError(err)
	}
	store, err := cache.Open(dir)
	if err != nil {
		return "", cacheError(err)
	}
	key, err := keyFor(inputs)
	if err != nil {
		return "", cacheError(err)
	}

	// Holding the lock while reading too means that nobody starts a file that is still open for writing.
	unlock, err := lockedfile.MutexAt(filepath.Join(dir, fmt.Sprintf("%02x", key[0]), "lock")).Lock()
	if err != nil {
		return "", cacheError(err)
	}
	defer unlock()
	if path, _, err = store.GetFile(key); err != nil {
		executable, err := build()
		if err != nil {
			return "", err
		}
		output, _, err := store.Put(key, bytes.NewReader(executable))
		if err != nil {
			return "", cacheError(err)
		}
		path = store.OutputFile(output)
	}
	if err := errors.Join(os.Chmod(path, 0o755), store.Trim()); err != nil {
		return "", cacheError(err)
	}
	return path, nil
}

func cacheError(err error) error {
	return fmt.Errorf("cannot use the cache (set %s to another folder, or pass --interp): %w", CacheVariable, err)
}

// keyFor includes vm2go itself, since another build of it may translate differently.
func keyFor(inputs []byte) (key cache.ActionID, err error) {
	self, err := os.Executable()
	if err != nil {
		return key, err
	}
	file, err := os.Open(self)
	if err != nil {
		return key, err
	}
	hash := sha256.New()
	_, err = io.Copy(hash, io.MultiReader(file, bytes.NewReader(inputs)))
	return cache.ActionID(hash.Sum(nil)), errors.Join(err, file.Close())
}

// CleanCache empties the cache, and returns the number of bytes that it held.
func CleanCache() (size int64, err error) {
	dir, err := cacheDir()
	if err != nil {
		return 0, err
	}
	err = filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if info, err := entry.Info(); err == nil && !entry.IsDir() {
			size += info.Size()
		}
		return nil
	})
	if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	return size, errors.Join(err, os.RemoveAll(dir))
}
