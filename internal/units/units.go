// Package units reads and writes sizes, counts and durations as people do. A KB is 1,000 bytes.
package units

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"unicode"
)

var byteUnits = map[string]float64{
	"": 1, "b": 1, "k": 1e3, "kb": 1e3, "m": 1e6, "mb": 1e6, "g": 1e9, "gb": 1e9, "t": 1e12, "tb": 1e12,
	"kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40,
}

// ParseBytes reads a positive size such as "12KB", "1.5 GB" or "512MiB".
func ParseBytes(text string) (float64, error) {
	text = strings.TrimSpace(text)
	number := strings.TrimRightFunc(text, unicode.IsLetter)
	unit, known := byteUnits[strings.ToLower(text[len(number):])]
	value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if size := value * unit; known && err == nil && size >= 1 && size < 1e18 {
		return size, nil
	}
	return 0, fmt.Errorf("%q is not a size: write a positive number with B, KB, MB, GB or TB, such as 12KB", text)
}

// Bytes writes a size with three significant digits.
func Bytes(size float64) string {
	names := []string{"B", "KB", "MB", "GB", "TB", "PB"}
	for len(names) > 1 && size >= 999.5 {
		size, names = size/1000, names[1:]
	}
	return Number(size) + " " + names[0]
}

// Seconds writes a duration with three significant digits.
func Seconds(seconds float64) string {
	switch {
	case seconds < 0.9995e-3:
		return Number(seconds*1e6) + " µs"
	case seconds < 0.9995:
		return Number(seconds*1e3) + " ms"
	default:
		return Number(seconds) + " s"
	}
}

// Number writes a value with three significant digits, or rounded to a whole number from 100 up.
func Number(value float64) string {
	size := math.Abs(value)
	switch {
	case size == 0:
		return "0"
	case size >= 1e15 || size < 1e-4 || math.IsNaN(value):
		return strconv.FormatFloat(value, 'g', 3, 64)
	case size >= 99.95:
		return Count(int64(math.Round(value)))
	default:
		return strconv.FormatFloat(value, 'f', 2-int(math.Floor(math.Log10(size/0.9995))), 64)
	}
}

// Count writes a whole number with commas between thousands.
func Count[T ~int | ~int64 | ~uint64 | *big.Int](n T) string {
	digits := fmt.Sprint(n)
	for at := len(digits) - 3; at > 0 && digits[at-1] != '-'; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}
