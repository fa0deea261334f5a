package parse

import (
	"bytes"
	"fmt"
	"strconv"
)

// words appends the line's fields, which white space or commas separate.
func words(dst [][]byte, line []byte) [][]byte {
	start := 0
	for at := 0; at <= len(line); at++ {
		if at == len(line) || line[at] <= ' ' || line[at] == ',' {
			if at > start {
				dst = append(dst, line[start:at])
			}
			start = at + 1
		}
	}
	return dst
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
	for _, field := range words(nil, line) {
		value, ok := natural(field)
		if !ok {
			return nil
		}
		values = append(values, value)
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
