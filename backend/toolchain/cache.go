package toolchain

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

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
// calls build only if no earlier run has with the same Go, and only one process at
// a time does. Without a usable Go, the executable that was built last will do.
// Entries that have not been used for five days are removed.
func Cached(inputs []byte, build func() ([]byte, error)) (path string, err error) {
	identified := make(chan string, 1)
	go func() {
		toolchain, _ := identify(context.Background()) // If there is a build to do, that will complain.
		identified <- toolchain
	}()
	latest, err := keyFor(inputs)
	toolchain := <-identified
	if err != nil {
		return "", cacheError(err)
	}
	key := latest
	if toolchain != "" {
		key = cache.Subkey(latest, toolchain)
	}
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
	// Holding the lock while reading too means that nobody starts a file that is still open for writing.
	unlock, lockErr := lockedfile.MutexAt(filepath.Join(dir, fmt.Sprintf("%02x", latest[0]), "lock")).Lock()
	if lockErr == nil {
		defer unlock()
	}
	if path = intact(store, key); path != "" {
		return startable(path)
	}
	if lockErr != nil {
		return "", cacheError(lockErr)
	}
	executable, err := build()
	if err != nil {
		return "", err
	}
	for _, key := range []cache.ActionID{key, latest} {
		if _, _, err := store.Put(key, bytes.NewReader(executable)); err != nil {
			return "", cacheError(err)
		}
	}
	path = store.OutputFile(sha256.Sum256(executable))
	if err := os.Chmod(path, 0o755); err != nil && (!errors.Is(err, fs.ErrNotExist) || WriteExecutable(path, executable) != nil) {
		return "", cacheError(err)
	}
	_ = store.Trim() // An old entry that stays does no harm.
	return startable(path)
}

// startable gives an executable a name with an extension, without which Windows's programs do not find it.
// The name keeps the ending by which the cache knows what it may trim.
func startable(path string) (string, error) {
	if Native.OS != "windows" {
		return path, nil
	}
	named := strings.TrimSuffix(path, "-d") + ".exe-d"
	executable, err := os.ReadFile(path)
	if old, _ := os.ReadFile(named); err == nil && !bytes.Equal(old, executable) { // It may not be there.
		err = os.WriteFile(named, executable, 0o777)
	}
	if err != nil {
		return "", cacheError(err)
	}
	return named, nil
}

// intact returns the path of a cached executable that can be started, or "". It removes a damaged one.
func intact(store *cache.Cache, key cache.ActionID) string {
	entry, err := store.Get(key)
	if err != nil {
		return ""
	}
	path := store.OutputFile(entry.OutputID)
	if data, err := os.ReadFile(path); err != nil || sha256.Sum256(data) != entry.OutputID {
		_ = os.RemoveAll(path) // If it stays, putting the new one will fail and say so.
		return ""
	}
	_ = os.Chmod(path, 0o755) // In a read-only cache it has the mode already.
	return path
}

func cacheError(err error) error {
	return fmt.Errorf("the cache cannot be used (%s names another folder for it): %w", CacheVariable, err)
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

// CleanCache empties the cache, and returns the number of bytes that it has freed.
// The folders and their locks stay, since another process may be about to use them.
func CleanCache() (size int64, err error) {
	dir, err := cacheDir()
	if err != nil {
		return 0, err
	}
	err = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && entry.Name() != "lock" {
			var info fs.FileInfo
			if info, err = entry.Info(); err == nil {
				err = os.Remove(path)
			}
			if err == nil {
				size += info.Size()
			} else if Native.OS == "windows" {
				return nil // It does not remove a program that is running.
			}
		}
		if errors.Is(err, fs.ErrNotExist) {
			return nil
		}
		return err
	})
	return size, err
}
