package unpack

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"io"
	"slices"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// codec is a way to compress one file.
type codec struct {
	name, extension string
	starts          func(head []byte) bool
	open            func(*input, *bufio.Reader) (io.Reader, error)
}

var codecs = []codec{
	{"gzip", ".gz", prefix("\x1f\x8b"), openGzip},
	{"zstd", ".zst", func(head []byte) bool { // a frame, or one of the sixteen kinds of skippable frame
		return prefix("\x28\xb5\x2f\xfd")(head) || len(head) > 0 && head[0]&0xf0 == 0x50 && prefix("\x2a\x4d\x18")(head[1:])
	}, openZstd},
	{"bzip2", ".bz2", func(head []byte) bool { // "BZh" alone could start a name
		return prefix("BZh")(head) && len(head) > 4 && prefix("1AY&SY", "\x17\x72\x45\x38")(head[4:])
	}, openBzip2},
	{"xz", ".xz", prefix("\xfd7zXZ\x00"), openXZ},
}

func prefix(magic ...string) func([]byte) bool {
	return func(head []byte) bool {
		return slices.ContainsFunc(magic, func(m string) bool { return bytes.HasPrefix(head, []byte(m)) })
	}
}

// skipZeros passes over the padding that tapes and some tars add. It returns io.EOF if nothing else follows.
func skipZeros(r *bufio.Reader) error {
	for {
		head, err := r.Peek(max(1, r.Buffered()))
		if err != nil {
			return err
		}
		rest := bytes.TrimLeft(head, "\x00")
		if _, err := r.Discard(len(head) - len(rest)); err != nil || len(rest) > 0 {
			return err
		}
	}
}

// gzipMembers reads one gzip member after another, with any zeros between and after them.
type gzipMembers struct {
	gzip.Reader
	source *bufio.Reader
}

func openGzip(_ *input, r *bufio.Reader) (io.Reader, error) {
	g := &gzipMembers{source: r}
	return g, g.next()
}

func (g *gzipMembers) next() error {
	if err := skipZeros(g.source); err != nil {
		return err
	}
	if magic, _ := g.source.Peek(1); magic[0] != 0x1f {
		return refuse("other data follows the end of the gzip data; gzip -d unpacks the file without it")
	}
	err := g.Reset(g.source)
	g.Multistream(false)
	return unexpected(err)
}

func (g *gzipMembers) Read(p []byte) (int, error) {
	for {
		n, err := g.Reader.Read(p)
		if errors.Is(err, io.EOF) {
			err = g.next()
		}
		if n > 0 || err != nil || len(p) == 0 {
			return n, err
		}
	}
}

// unexpected is for places where the input must not end.
func unexpected(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// paddedBzip2 allows zeros after the last stream, whose checksum has been verified by then.
type paddedBzip2 struct {
	io.Reader
	source *bufio.Reader
}

func openBzip2(_ *input, r *bufio.Reader) (io.Reader, error) {
	return paddedBzip2{bzip2.NewReader(r), r}, nil
}

func (b paddedBzip2) Read(p []byte) (int, error) {
	n, err := b.Reader.Read(p)
	if errors.Is(err, bzip2.StructuralError("bad magic value in continuation file")) && errors.Is(skipZeros(b.source), io.EOF) {
		return n, io.EOF
	}
	return n, err
}

func openZstd(in *input, r *bufio.Reader) (io.Reader, error) {
	// The frames are checked against the memory, so the decoder needs no limit of its own. With a concurrency of
	// one it starts no goroutine, and has nothing to close.
	const anyWindow = 1 << 41
	f := &frames{input: in, source: r}
	f.next = f.zstdFrame
	return zstd.NewReader(f, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(anyWindow), zstd.WithDecoderMaxMemory(anyWindow))
}

func openXZ(in *input, r *bufio.Reader) (io.Reader, error) {
	f := &frames{input: in, source: r}
	f.next = f.xzStream
	return xz.ReaderConfig{DictCap: 1 << 12}.NewReader(bufio.NewReader(f)) // each block asks for what it needs
}
