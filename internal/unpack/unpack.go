// Package unpack sees through compression and archives, which it recognises by content. It reads its input once
// and writes nothing to disk.
package unpack

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/internal/progress"
	"github.com/grouprr/grouprr/internal/sysmem"
)

// MaxBytes bounds what one input may unpack to. SNAP's largest graph, Friendster, is a third of it.
const MaxBytes = 100_000_000_000

const (
	// mostLayers allows for a compressed file in a compressed tar in a zip, and stops an archive that contains itself.
	mostLayers = 4
	// Graphs pack to a tenth, or a hundredth at best. Data that grows by more than mostGrowth is stopped once it has
	// passed freeBytes, long before MaxBytes.
	mostGrowth = 500
	freeBytes  = 128_000_000
)

// Options is what the user has said about the input.
type Options struct {
	Member    string // the path of the file to read in an archive, or the end of that path
	MaxMemory int64  // bytes for the whole process; what the system has by default
}

// Stream is the unpacked content of an input.
type Stream struct {
	*bufio.Reader
	Name   string   // the innermost file's name, without the suffixes of its compression
	Layers []string // the wrappers removed, outermost first

	member string // what is left to find of Options.Member
	within string // the members that enclose the stream, each followed by a slash
}

// Member returns the path of the stream's file in its archive, or "" if there is no archive.
func (s Stream) Member() string { return strings.TrimSuffix(s.within, "/") }

// input is what all layers of one input share.
type input struct {
	ctx       context.Context
	file      *os.File // nil unless the input is a regular file
	taken     int64    // bytes read of it
	meter     *progress.Meter
	maxMemory int64
	use       func(Stream) error
}

// Read unwraps r, which has the given file name, and calls use with the content.
//
// A tar archive shows its files one after another, so use is called for each that is likelier to be the graph than
// all before it, and for each later copy of that file. The last call counts, and Read returns its error.
func Read(ctx context.Context, r io.Reader, name string, options Options, use func(Stream) error) error {
	in := &input{ctx: ctx, maxMemory: options.MaxMemory, use: use}
	var size int64 // unknown for a pipe
	if file, isFile := r.(*os.File); isFile {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			in.file, size = file, info.Size()
		}
	}
	in.meter = progress.Start(ctx, "reading "+name, float64(size))
	defer in.meter.Clear()
	return in.unwrap(Stream{Name: name, member: strings.TrimPrefix(options.Member, "./")}, counted{r, in})
}

// headSize is how much of a file tells what it is.
const headSize = 4096

// unwrap removes one layer from r, and calls itself for the rest.
func (in *input) unwrap(s Stream, r io.Reader) error {
	s.Reader = bufio.NewReaderSize(r, headSize)
	head, err := s.Peek(tarBlock)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	at := slices.IndexFunc(codecs, func(c codec) bool { return c.starts(head) })
	switch isZip := zipMagic(head); {
	case at < 0 && !isZip && !isTar(head):
		if s.member != "" {
			return fmt.Errorf("this is no zip or tar archive, so it has no member %q; leave out --member", s.member)
		}
		return in.use(s)
	case len(s.Layers) == mostLayers:
		return fmt.Errorf("packed more than %d times over", mostLayers)
	case isZip:
		return in.zip(s)
	case at < 0:
		return in.tar(s)
	}
	c := codecs[at]
	if extension := path.Ext(s.Name); strings.EqualFold(extension, c.extension) {
		s.Name = strings.TrimSuffix(s.Name, extension)
	}
	content, err := c.open(in, s.Reader)
	if err != nil {
		return damaged(c.name, err)
	}
	s.Layers = append(slices.Clip(s.Layers), c.name)
	return in.unwrap(s, &checked{Reader: content, in: in, kind: c.name})
}

// enter unwraps a member of the archive s.
func (in *input) enter(s Stream, kind string, m member, content io.Reader) error {
	return in.unwrap(Stream{
		Name:   path.Base(m.name),
		Layers: append(slices.Clip(s.Layers), fmt.Sprintf("%s member %q", kind, path.Base(m.name))),
		member: m.inner, within: s.within + m.name + "/",
	}, &checked{Reader: content, in: in, kind: kind})
}

// reserve refuses work that would need more memory than there is.
func (in *input) reserve(work string, size int64, remedy string) error {
	if size < 1<<20 {
		return nil
	}
	if err := sysmem.Available(in.maxMemory).Check(work, float64(size), remedy); err != nil {
		return refusal{err}
	}
	return nil
}

// counted adds up the bytes that it passes on.
type counted struct {
	io.Reader
	in *input
}

func (c counted) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.in.taken += int64(n)
	c.in.meter.Add(float64(n))
	return n, err
}

// metered is the input's file, read at any place.
type metered struct{ in *input }

func (m metered) ReadAt(p []byte, offset int64) (int, error) {
	n, err := m.in.file.ReadAt(p, offset)
	m.in.meter.Add(float64(n))
	return n, err
}

// checked names the layer in its errors, and enforces the limits. Its first error is also its last.
type checked struct {
	io.Reader
	in    *input
	kind  string
	given int64
	err   error
}

func (c *checked) Read(p []byte) (n int, err error) {
	if c.err != nil {
		return 0, c.err
	}
	n, err = c.Reader.Read(p)
	switch c.given += int64(n); {
	case c.in.ctx.Err() != nil:
		err = refusal{c.in.ctx.Err()}
	case c.given > MaxBytes:
		err = refuse("unpacks to more than the limit of %d GB", MaxBytes/1_000_000_000)
	case c.given > freeBytes && c.given > mostGrowth*c.in.taken:
		err = refuse("unpacks to more than the limit of %d times its size; if it really is a graph, unpack it first", mostGrowth)
	case err != nil && err != io.EOF: //nolint:errorlint // readers return io.EOF itself
		err = damaged(c.kind, err)
	}
	c.err = err
	return n, err
}

// refusal is an error that already says all there is to say.
type refusal struct{ error }

func (r refusal) Unwrap() error { return r.error }

func refuse(format string, args ...any) error { return refusal{fmt.Errorf(format, args...)} }

var control = regexp.MustCompile(`\p{Cc}`)

func damaged(kind string, err error) error {
	_, explained := errors.AsType[refusal](err)
	_, system := errors.AsType[*os.PathError](err)
	switch {
	case explained || system:
		return err
	case errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF):
		return refuse("the %s data is truncated", kind)
	default:
		return refuse("the %s data is truncated or corrupt (%s)", kind, control.ReplaceAllString(err.Error(), " "))
	}
}
