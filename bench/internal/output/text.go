package output

import (
	"strconv"
	"strings"
	"unicode"
)

// Printable returns text with its control characters spelt out, so that it stays on one line and cannot
// steer a terminal.
func Printable(text string) string {
	var clean strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) {
			clean.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			clean.WriteRune(r)
		}
	}
	return clean.String()
}
