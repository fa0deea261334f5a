package parse

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// mostFields is how many of a line's fields are held at once. A reader of longer lines takes them one by one.
const mostFields = 1 << 20

// cutWord returns the first field, or nil if there is none, and what follows it. White space or commas separate fields.
func cutWord(line []byte) (word, rest []byte) {
	start := 0
	for start < len(line) && isSeparator(line[start]) {
		start++
	}
	if start == len(line) {
		return nil, nil
	}
	end := start
	for end < len(line) && !isSeparator(line[end]) {
		end++
	}
	return line[start:end], line[end:]
}

func isSeparator(c byte) bool { return c <= ' ' || c == ',' }

// words appends the line's fields, up to mostFields.
func words(dst [][]byte, line []byte) [][]byte {
	for word, rest := cutWord(line); word != nil && len(dst) < mostFields; word, rest = cutWord(rest) {
		dst = append(dst, word)
	}
	return dst
}

func isNumber(field []byte) bool {
	_, err := strconv.ParseFloat(strings.Replace(string(field), ",", ".", 1), 64)
	return err == nil && bytes.ContainsAny(field, "0123456789")
}

func isWhole(field []byte) bool {
	_, whole := natural(field)
	if !whole {
		_, whole = wholeNumber(string(field))
	}
	return whole
}

// natural reads a field of digits. A value too large for any limit comes back as 10¹⁸ or more.
func natural(field []byte) (value int64, ok bool) {
	for _, c := range field {
		if c < '0' || c > '9' {
			return 0, false
		}
		if value < 1e17 {
			value = value*10 + int64(c-'0')
		} else {
			value = 1e18
		}
	}
	return value, len(field) > 0
}

// naturals reads a line of whole numbers, or returns nil.
func naturals(line []byte) (values []int64) {
	for field, rest := cutWord(line); field != nil; field, rest = cutWord(rest) {
		value, ok := natural(field)
		if !ok {
			return nil
		}
		if len(values) < mostFields {
			values = append(values, value)
		}
	}
	return values
}

// index reads a node's number, from 1 to count, and returns it counted from 0.
func index(field []byte, count int64) (uint32, error) {
	value, ok := natural(field)
	if !ok || value < 1 || value > count {
		return 0, fmt.Errorf("%s is not a node number from 1 to %d, as the header declares", excerpt(field), count)
	}
	return uint32(value - 1), nil
}

// nonzero reads a matrix entry.
func nonzero(field []byte) (bool, error) {
	value, err := strconv.ParseFloat(string(field), 64)
	if err != nil {
		return false, fmt.Errorf("the matrix entry %s is not a number", excerpt(field))
	}
	return value != 0, nil
}

// excerpt quotes the start of some input, so that it prints on one line and as text.
func excerpt(input []byte) string {
	const most = 48
	if input = bytes.TrimSpace(input); len(input) > most {
		return strconv.Quote(string(bytes.ToValidUTF8(input[:most], nil)) + "…")
	}
	return strconv.Quote(string(input))
}

func all[T any](values []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(values, func(value T) bool { return !holds(value) })
}
