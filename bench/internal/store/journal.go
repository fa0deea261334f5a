package store

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"
)

const journalSuffix = ".jsonl"

// journal appends lines to a file of this process's own, which it creates at the first one.
type journal struct {
	prefix string // of the file's name
	file   *os.File
	synced time.Time
}

// add writes a line with one call, so that it is in the kernel's hands however the process ends. A sync, which
// guards against the loss of the machine, follows at most once a second.
func (j *journal) add(dir string, line []byte) (err error) {
	if j.file == nil {
		now, unique := time.Now().UTC().Format("20060102T150405"), strings.ToLower(rand.Text()[:8])
		path := filepath.Join(dir, j.prefix+now+"-"+unique+journalSuffix)
		j.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err != nil {
			return err
		}
	}
	if _, err := j.file.Write(line); err != nil {
		return err
	}
	if time.Since(j.synced) < time.Second {
		return nil
	}
	j.synced = time.Now()
	return j.file.Sync()
}

func (j *journal) close() error {
	if j.file == nil {
		return nil
	}
	file := j.file
	j.file = nil
	return cmp.Or(file.Sync(), file.Close())
}

func errStoring(what string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot store %s: %w; the finished trials are safe, and running again resumes", what, err)
}

// position is where a line is in its file.
type position struct {
	offset int64
	line   int // counted from 1
}

// longestLine bounds the memory that a damaged file can take. Lines of version 3 are the longest, since each has the
// whole spec.
const longestLine = 16 << 20

// eachLine calls take with each line of a file, without its ending. The text is valid only during the call, and is cut
// off at longestLine. A last line without an ending was cut short or is still being written, and is left out.
func eachLine(path string, take func(text []byte, at position) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // only read from
	reader := bufio.NewReaderSize(file, 64<<10)
	var text []byte
	start, end := position{line: 1}, int64(0)
	for {
		part, err := reader.ReadSlice('\n')
		end += int64(len(part))
		if len(text) < longestLine {
			text = append(text, part...)
		}
		switch {
		case errors.Is(err, bufio.ErrBufferFull):
			continue
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		if err := take(bytes.TrimRight(text, "\r\n"), start); err != nil {
			return fmt.Errorf("%s:%d: %w", path, start.line, err)
		}
		text = text[:0]
		start = position{offset: end, line: start.line + 1}
	}
}
