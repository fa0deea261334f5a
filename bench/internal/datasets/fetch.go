package datasets

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/klauspost/compress/gzip"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/internal/atomicfile"
	"github.com/grouprr/grouprr/internal/progress"
	"github.com/grouprr/grouprr/internal/unpack"
)

const (
	patience    = time.Minute   // without a byte, before a download is given up
	mostToFetch = 4_000_000_000 // bytes; twice the largest data set, unpacked
)

// CheckMirror refuses a base address that is not one.
func CheckMirror(base string) error {
	address, err := url.Parse(base)
	if err != nil || address.Host == "" || address.Scheme != "http" && address.Scheme != "https" {
		return fmt.Errorf("mirror is %q; it must be an http or https address", base)
	}
	return nil
}

// Fetch makes sure that the cache has a sound copy, downloading it from under base if need be, and returns its
// path. A file gets its name in the cache only after it has been checked.
func (d Dataset) Fetch(ctx context.Context, base string, notes io.Writer) (path string, downloaded bool, err error) {
	dir, err := CacheDir()
	if err != nil {
		return "", false, err
	}
	atomicfile.RemoveStale(dir)
	path = filepath.Join(dir, d.File)
	if d.check(ctx, path) == nil {
		return path, false, nil
	}
	address, err := url.JoinPath(base, d.Folder, d.File)
	if err := cmp.Or(err, os.MkdirAll(dir, 0o777)); err != nil {
		return "", false, err
	}
	err = atomicfile.Publish(path,
		func(w io.Writer) error { return d.download(ctx, address, w, notes) },
		func(temporary string) error {
			if err := d.check(ctx, temporary); err != nil {
				return fmt.Errorf("%s did not send the expected file, so nothing was stored: %w", address, err)
			}
			return os.Rename(temporary, path)
		})
	if err != nil {
		return "", false, fmt.Errorf("fetching %s: %w", d.Name, err)
	}
	return path, true, nil
}

// watchdog puts off a timer whenever bytes arrive.
type watchdog struct{ *time.Timer }

func (w watchdog) Write(p []byte) (int, error) {
	w.Reset(patience)
	return len(p), nil
}

func (d Dataset) download(ctx context.Context, address string, to, notes io.Writer) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	stalled := watchdog{time.AfterFunc(patience, func() { cancel(errors.New("nothing arrived for a minute")) })}
	defer stalled.Stop()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return err
	}
	request.Header.Set("Accept-Encoding", "identity") // or net/http would unpack a .gz file that is labelled as encoded
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close() //nolint:errcheck // only read from
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s answered %d %s", address, response.StatusCode, http.StatusText(response.StatusCode))
	}
	meter := progress.New(notes, "fetching "+d.Name, float64(max(0, response.ContentLength))).Log()
	defer meter.Clear()
	body := &io.LimitedReader{R: io.TeeReader(response.Body, io.MultiWriter(meter, stalled)), N: mostToFetch}
	switch err := d.store(to, body); {
	case body.N == 0:
		return fmt.Errorf("%s is far larger than the data set", address)
	case err != nil:
		return fmt.Errorf("the download broke off after %d bytes: %w", mostToFetch-body.N, cmp.Or(context.Cause(ctx), err))
	}
	return nil
}

const gzipMagic = "\x1f\x8b"

// store copies the body in the form that the file's name promises. Servers and proxies add a layer of gzip or take
// one away, and their Content-Encoding does not tell which, so the bytes decide.
func (d Dataset) store(to io.Writer, body io.Reader) error {
	buffered := bufio.NewReader(body)
	head, _ := buffered.Peek(buffered.Size()) // copying meets the error again
	inner := make([]byte, len(gzipMagic))
	outer, err := gzip.NewReader(bytes.NewReader(head))
	packed, named := err == nil, strings.HasSuffix(d.File, ".gz")
	if packed {
		_, _ = io.ReadFull(outer, inner) // damage is for the check to name
	}
	body = buffered
	switch {
	case packed && (!named || string(inner) == gzipMagic):
		body, err = gzip.NewReader(body)
		if err != nil {
			return err
		}
	case !packed && named:
		packer := gzip.NewWriter(to)
		_, err := io.Copy(packer, body)
		return cmp.Or(err, packer.Close())
	}
	_, err = io.Copy(to, io.LimitReader(body, mostToFetch))
	return err
}

func (d Dataset) check(ctx context.Context, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // only read from
	if d.SHA256 == "" {
		g, _, err := csr.Read(ctx, file, d.File, csr.ReadOptions{})
		if err == nil && (g.Nodes() != d.Nodes || g.Edges() != d.Edges) {
			return fmt.Errorf("it has %d nodes and %d edges, not %d and %d", g.Nodes(), g.Edges(), d.Nodes, d.Edges)
		}
		return err
	}
	return unpack.Read(ctx, file, d.File, unpack.Options{}, func(text unpack.Stream) error {
		hash := sha256.New()
		if _, err := io.Copy(hash, io.LimitReader(text, mostToFetch)); err != nil {
			return err
		}
		if sum := hex.EncodeToString(hash.Sum(nil)); sum != d.SHA256 {
			return fmt.Errorf("its text has the SHA-256 checksum %s, not %s", sum, d.SHA256)
		}
		return nil
	})
}
