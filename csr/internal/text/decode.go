// Package text turns bytes in any common encoding, with any line ending, into numbered lines.
package text

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Encoding looks up an encoding by a name such as windows-1251 or shift_jis.
func Encoding(name string) (encoding.Encoding, error) {
	found, err := htmlindex.Get(name)
	if err != nil { // Python's names, such as latin-1
		found, err = htmlindex.Get(strings.NewReplacer("-", "", "_", "").Replace(name))
	}
	if err != nil {
		return nil, fmt.Errorf("unknown encoding %q: try a name such as windows-1250, windows-1251, shift_jis or utf-16le", name)
	}
	return found, nil
}

// Decode returns r as UTF-8, and the name of the encoding that it converts from, if any. A byte-order mark
// decides, then the name given, then the pattern of zero bytes that UTF-16 has. Anything else passes as it is.
func Decode(r *bufio.Reader, name string) (io.Reader, string, error) {
	head, err := r.Peek(256)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, "", err
	}
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	var zeros [2]int // at even and at odd offsets
	for at, b := range head {
		if b == 0 {
			zeros[at%2]++
		}
	}
	var from encoding.Encoding
	switch {
	case starts("\xef\xbb\xbf"):
		return r, "", nil // Lines drops the mark
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		from, name = utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM), "UTF-32"
	case starts("\xff\xfe"), starts("\xfe\xff"):
		from, name = unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM), "UTF-16"
	case name != "":
		if from, err = Encoding(name); err != nil {
			return nil, "", err
		}
	case 8*zeros[1] > len(head) && 8*zeros[0] < zeros[1]:
		from, name = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "UTF-16"
	case 8*zeros[0] > len(head) && 8*zeros[1] < zeros[0]:
		from, name = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-16"
	default:
		return r, "", nil
	}
	return from.NewDecoder().Reader(r), name, nil
}

// FromWindows1252 decodes a name that is not UTF-8. Distinct names stay distinct whatever their real code
// page is, so a wrong guess can change the order of nodes but never the graph.
func FromWindows1252(name []byte) string {
	var decoded strings.Builder
	for _, b := range name {
		r := charmap.Windows1252.DecodeByte(b)
		if r == utf8.RuneError {
			r = rune(b)
		}
		decoded.WriteRune(r)
	}
	return decoded.String()
}
