// Package atomicfile writes files that appear whole or not at all.
package atomicfile

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// Write calls fill with a temporary file beside path, and renames it to path once it is safely on disk.
// If anything fails, what was at path stays as it was. A device or a pipe is written in place.
func Write(path string, fill func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return describe(path, fillFile(path, os.O_WRONLY, fill))
	}
	return Publish(path, fill, func(temporary string) error { return describe(path, os.Rename(temporary, path)) })
}

// Publish is Write with the last step left to the caller, who may check the temporary file and then rename
// or link it. Whatever remains under the temporary name is removed.
func Publish(path string, fill func(io.Writer) error, finish func(temporary string) error) error {
	temporary := filepath.Join(filepath.Dir(path), partial+rand.Text()[:10]+"-"+filepath.Base(path))
	defer os.Remove(temporary) //nolint:errcheck // it is gone after a rename, and harmless if it stays
	release := func() {}
	defer func() { release() }()
	err := fillFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, func(w io.Writer) error {
		release, _ = hold(temporary)
		return fill(w)
	})
	if err != nil {
		return describe(path, err)
	}
	return finish(temporary)
}

// Reserve waits until no other process has reserved path, and keeps it until release is called or this process ends.
// It only spares processes from working out the same file: where the system has no locks, it does not wait.
func Reserve(ctx context.Context, path string) (release func(), err error) {
	const pause = 100 * time.Millisecond
	lock := filepath.Join(filepath.Dir(path), partial+filepath.Base(path))
	for {
		if err := os.WriteFile(lock, nil, 0o666); err != nil {
			return nil, describe(path, err)
		}
		unlock, free := hold(lock)
		if free {
			return func() {
				_ = os.Remove(lock) // it is harmless if it stays
				unlock()
			}, nil
		}
		unlock()
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(pause):
		}
	}
}

// partial starts the name of a temporary file.
const partial = ".partial-"

// RemoveStale removes the temporary files that killed processes have left in dir, and none that is being written.
func RemoveStale(dir string) {
	entries, _ := os.ReadDir(dir) // a folder that cannot be listed has nothing
	for _, entry := range entries {
		if path := filepath.Join(dir, entry.Name()); entry.Type().IsRegular() && strings.HasPrefix(entry.Name(), partial) {
			release, free := hold(path)
			if free {
				_ = os.Remove(path) // it is harmless if it stays
			}
			release()
		}
	}
}

func fillFile(path string, flags int, fill func(io.Writer) error) (err error) {
	file, err := os.OpenFile(path, flags, 0o666)
	if err != nil {
		return err
	}
	defer func() {
		if closing := file.Close(); err == nil {
			err = closing
		}
	}()
	buffered := bufio.NewWriterSize(file, 1<<20)
	if err := fill(buffered); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil || flags&os.O_CREATE == 0 {
		return err
	}
	return file.Sync()
}

// describe names the destination instead of the temporary file.
func describe(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot write %s: %w", path, pathErr.Err)
	}
	return err
}
