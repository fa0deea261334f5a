package parse

import (
	"bytes"
	"regexp"
	"strconv"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

// controlPictures replaces each control character, which XML forbids but networkx writes, by its picture in Unicode.
// Different ids thus stay different. A zero byte stays, as a sign of damage.
type controlPictures struct{ transform.NopResetter }

const (
	firstPicture     = '␀'
	longestReference = len("&#x001F;")
)

var shortReference = regexp.MustCompile(`^&#(x?)([[:xdigit:]]{1,4});`)

func isForbidden(c rune) bool { return c > 0 && c < ' ' && c != '\t' && c != '\n' && c != '\r' }

// nextCharacter returns the first byte of src, or the character of a reference there such as &#27;, and its length.
func nextCharacter(src []byte) (c rune, size int) {
	if !bytes.HasPrefix(src, []byte("&#")) {
		return rune(src[0]), 1
	}
	match := shortReference.FindSubmatch(src[:min(len(src), longestReference)])
	if match == nil {
		return '&', 1
	}
	base := 10
	if len(match[1]) > 0 {
		base = 16
	}
	value, _ := strconv.ParseInt(string(match[2]), base, 32) // 0 if malformed, which the decoder then reports
	return rune(value), len(match[0])
}

func (controlPictures) Transform(dst, src []byte, atEOF bool) (written, taken int, err error) {
	for taken < len(src) {
		next := src[taken]
		switch {
		case len(dst)-written < utf8.UTFMax:
			return written, taken, transform.ErrShortDst
		case next == '&' && len(src)-taken < longestReference && !atEOF:
			return written, taken, transform.ErrShortSrc
		case next < ' ' || next == '&':
			if c, size := nextCharacter(src[taken:]); isForbidden(c) {
				written += utf8.EncodeRune(dst[written:], firstPicture+c)
				taken += size
				continue
			}
		}
		dst[written] = next
		written++
		taken++
	}
	return written, taken, nil
}
