package parse

import (
	"bytes"

	"github.com/grouprr/grouprr/csr/internal/text"
)

// spread keeps up to mostRows lines, evenly spaced over all that has been read. It looks at each buffer once, and
// touches only the lines that it keeps.
type spread struct {
	lines   []sampleLine
	fills   int // of the buffer, at the last look
	gap, at int // in bytes: between two kept lines, and to the next
}

func (s *spread) look(lines *text.Lines) {
	if s.fills == lines.Fills {
		return
	}
	buffer := lines.Buffered()
	if s.fills = lines.Fills; s.gap == 0 {
		s.gap = 1 + len(buffer)/mostRows
	}
	for ; s.at < len(buffer); s.at += s.gap {
		rest := buffer[s.at:min(len(buffer), s.at+2000)]
		rest = bytes.TrimLeft(rest[bytes.IndexAny(rest, "\r\n")+1:], "\r\n")
		if end := bytes.IndexAny(rest, "\r\n"); end > 0 && !isComment(rest) && (len(s.lines) == 0 || !bytes.Equal(rest[:end], s.lines[len(s.lines)-1].text)) {
			s.lines = append(s.lines, sampleLine{text: bytes.Clone(rest[:end])})
		}
		if len(s.lines) > mostRows {
			for kept := range len(s.lines) / 2 {
				s.lines[kept] = s.lines[2*kept+1]
			}
			s.lines, s.gap = s.lines[:len(s.lines)/2], 2*s.gap
		}
	}
	s.at -= len(buffer)
}
