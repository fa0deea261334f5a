package runner

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// journal appends trials to a file of this process's own, which it creates at the first one.
type journal struct {
	dir    string
	file   *os.File
	synced time.Time
}

// add writes a line with one call, so that it is in the kernel's hands however the process ends. A sync, which
// guards against the loss of the machine, follows at most once a second.
func (j *journal) add(stored line) error {
	text, err := json.Marshal(stored)
	if err == nil && j.file == nil {
		name := fmt.Sprintf("%s%s-%s.jsonl", trialsPrefix, time.Now().UTC().Format("20060102T150405"),
			strings.ToLower(rand.Text()[:8]))
		j.file, err = os.OpenFile(filepath.Join(j.dir, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	}
	if err == nil {
		_, err = j.file.Write(append(text, '\n'))
	}
	if err == nil && time.Since(j.synced) > time.Second {
		err, j.synced = j.file.Sync(), time.Now()
	}
	if err != nil {
		return fmt.Errorf("cannot store a trial: %w; the finished ones are safe, and running again resumes", err)
	}
	return nil
}

func (j *journal) close() error {
	if j.file == nil {
		return nil
	}
	return cmp.Or(j.file.Sync(), j.file.Close())
}
