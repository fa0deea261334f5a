package text

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
)

// MaxLine bounds a line's length. In a METIS file it allows a node some seven million neighbours.
const MaxLine = 64_000_000

// ErrLongLine is the error for a line beyond MaxLine.
var ErrLongLine = fmt.Errorf("the line is longer than the limit of %d MB", MaxLine/1_000_000)

// HeadSize is how much of the input Head shows.
const HeadSize = 1 << 18

// Lines reads lines that end in LF, CR LF or CR.
type Lines struct {
	Number int // of the line last returned, from 1
	Fills  int // how often the buffer has been filled

	ctx    context.Context
	source io.Reader
	buffer []byte
	rest   []byte // the unread part of buffer
	err    error  // what ended the source
}

// NewLines starts to read r. It stops with ctx's error when ctx ends.
func NewLines(ctx context.Context, r io.Reader) *Lines {
	l := &Lines{ctx: ctx, source: r, buffer: make([]byte, 4096)}
	for len(l.rest) < HeadSize && l.err == nil {
		l.fill()
	}
	l.rest = bytes.TrimPrefix(l.rest, byteOrderMark)
	return l
}

var byteOrderMark = []byte("\ufeff")

func (l *Lines) fill() {
	if len(l.rest) > MaxLine {
		l.err = ErrLongLine
		return
	}
	if len(l.rest) == len(l.buffer) {
		l.buffer = make([]byte, min(4*len(l.buffer), MaxLine+2))
	}
	filled := copy(l.buffer, l.rest)
	for filled < len(l.buffer) && l.err == nil {
		var n int
		if n, l.err = l.source.Read(l.buffer[filled:]); l.err == nil {
			l.err = l.ctx.Err()
		}
		filled += n
	}
	l.rest, l.Fills = l.buffer[:filled], l.Fills+1
}

// Head returns a reader of the lines that are buffered and unread, which consumes nothing, and whether they are
// all there is.
func (l *Lines) Head() (head *Lines, whole bool) {
	rest := l.rest
	if whole = errors.Is(l.err, io.EOF); !whole {
		if end := bytes.LastIndexAny(rest, "\r\n"); end >= 0 || l.Number > 0 {
			rest = rest[:end+1]
		}
	}
	return &Lines{ctx: l.ctx, rest: rest, err: io.EOF}, whole
}

// Buffered returns input that is unread, starting at a line, for a parser that takes simple lines in bulk.
func (l *Lines) Buffered() []byte { return l.rest }

// Skip consumes the given number of bytes of Buffered, which were the given number of lines.
func (l *Lines) Skip(size, lines int) { l.rest, l.Number = l.rest[size:], l.Number+lines }

// Read returns the unread input as it is, for a parser that does not go by lines.
func (l *Lines) Read(p []byte) (int, error) {
	if len(l.rest) == 0 && l.err == nil {
		l.fill()
	}
	n := copy(p, l.rest)
	if l.rest = l.rest[n:]; n == 0 {
		return 0, l.err
	}
	return n, nil
}

// Next returns the next line without its ending, valid until the next call. It returns false at
// the end of the input, and after an error.
func (l *Lines) Next() ([]byte, bool) {
	for end := 0; ; l.fill() {
		for end < len(l.rest) && l.rest[end] != '\n' && l.rest[end] != '\r' {
			end++
		}
		if end+2 >= len(l.rest) && l.err == nil {
			continue // the line, or its ending, may go on
		}
		if end == len(l.rest) && (end == 0 || l.Err() != nil) {
			return nil, false
		}
		line, after := l.rest[:end], l.rest[end:]
		switch {
		case bytes.HasPrefix(after, []byte("\r\r\n")): // CR LF written again in text mode
			l.rest = after[3:]
		case bytes.HasPrefix(after, []byte("\r\n")):
			l.rest = after[2:]
		default:
			l.rest = after[min(1, len(after)):]
		}
		l.Number++
		// Joined files leave byte-order marks inside, and DOS ends a file with Ctrl-Z.
		return bytes.TrimSuffix(bytes.TrimPrefix(line, byteOrderMark), []byte("\x1a")), true
	}
}

// Err returns what stopped the input before its end, if anything did.
func (l *Lines) Err() error {
	if errors.Is(l.err, io.EOF) {
		return nil
	}
	return l.err
}
