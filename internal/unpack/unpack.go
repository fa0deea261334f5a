// Package unpack sees through compression and zip archives, which it recognises by content.
package unpack

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// MaxBytes bounds what one input may unpack to. SNAP's largest graph, Friendster, is a third of it.
const MaxBytes = 100_000_000_000

// mostLayers allows for a compressed file inside an archive, and stops an archive that contains itself.
const mostLayers = 3

// Stream is the unpacked content of an input.
type Stream struct {
	*bufio.Reader
	Name   string   // the innermost file's name, without the suffixes of its compression
	Layers []string // the wrappers removed, outermost first

	options Options
	cleanup []func()
}

// Options is what the user has said about the input.
type Options struct {
	Member string // the path of the file to read in an archive, or the end of that path
}

// Open unwraps r, which has the given file name. Close the Stream when done; r stays open.
func Open(r io.Reader, name string, options Options) (*Stream, error) {
	s := &Stream{Name: name, options: options}
	for {
		s.Reader = bufio.NewReaderSize(r, 4096)
		head, err := s.Peek(10)
		if err != nil && !errors.Is(err, io.EOF) {
			s.Close()
			return nil, err
		}
		at := slices.IndexFunc(layers, func(l layer) bool { return l.starts(head) })
		if at < 0 {
			return s, nil
		}
		kind := layers[at].name
		if s.Layers = append(s.Layers, kind); len(s.Layers) > mostLayers {
			s.Close()
			return nil, fmt.Errorf("packed more than %d times over", mostLayers)
		}
		if extension := path.Ext(s.Name); strings.EqualFold(extension, layers[at].extension) {
			s.Name = strings.TrimSuffix(s.Name, extension)
		}
		if r, err = layers[at].open(s, r); err != nil {
			s.Close()
			return nil, damaged(kind, err)
		}
		r = &checked{r, kind, MaxBytes}
	}
}

// Close frees the decompressors and temporary files.
func (s *Stream) Close() {
	for _, undo := range slices.Backward(s.cleanup) {
		undo()
	}
	s.cleanup = nil
}

type layer struct {
	name, extension string
	starts          func(head []byte) bool
	// open reads from the stream; raw is the reader beneath the stream's buffer.
	open func(s *Stream, raw io.Reader) (io.Reader, error)
}

func prefix(magic ...string) func([]byte) bool {
	return func(head []byte) bool {
		return slices.ContainsFunc(magic, func(m string) bool { return bytes.HasPrefix(head, []byte(m)) })
	}
}

var layers = []layer{
	{"gzip", ".gz", prefix("\x1f\x8b"), func(s *Stream, _ io.Reader) (io.Reader, error) { return gzip.NewReader(s.Reader) }},
	{"zstd", ".zst", prefix("\x28\xb5\x2f\xfd", "\x50\x2a\x4d\x18"), func(s *Stream, _ io.Reader) (io.Reader, error) {
		decoder, err := zstd.NewReader(s.Reader, zstd.WithDecoderConcurrency(1))
		if err == nil {
			s.cleanup = append(s.cleanup, decoder.Close)
		}
		return decoder, err
	}},
	{"bzip2", ".bz2", func(head []byte) bool { // "BZh" alone could start a name
		return prefix("BZh")(head) && len(head) > 4 && prefix("1AY&SY", "\x17\x72\x45\x38")(head[4:])
	}, func(s *Stream, _ io.Reader) (io.Reader, error) { return bzip2.NewReader(s.Reader), nil }},
	{"zip", ".zip", prefix("PK\x03\x04", "PK\x05\x06"), openZip},
}

// checked names the layer in its errors, and enforces the limit.
type checked struct {
	io.Reader
	kind string
	left int64
}

func (c *checked) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	if c.left -= int64(n); c.left < 0 {
		return n, refusal{fmt.Errorf("unpacks to more than the limit of %d GB", MaxBytes/1_000_000_000)}
	}
	if err != nil && err != io.EOF { //nolint:errorlint // readers return io.EOF itself
		err = damaged(c.kind, err)
	}
	return n, err
}

// refusal is an error that already says all there is to say.
type refusal struct{ error }

func damaged(kind string, err error) error {
	_, explained := errors.AsType[refusal](err)
	_, system := errors.AsType[*os.PathError](err)
	switch {
	case explained || system:
		return err
	case errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF):
		return refusal{fmt.Errorf("the %s data is truncated", kind)}
	default:
		return refusal{fmt.Errorf("the %s data is truncated or corrupt (%w)", kind, err)}
	}
}
