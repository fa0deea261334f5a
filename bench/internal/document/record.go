package document

import (
	"fmt"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/prose"
)

// Field is a named value in a CSV row.
type Field struct{ Name, Value string }

// Text returns a cell of text. A spreadsheet would run text that starts like a formula, so an apostrophe goes
// before it.
func Text(name, value string) Field {
	value = prose.Printable(value)
	if start := strings.TrimSpace(value); start != "" && strings.ContainsRune("=+-@", rune(start[0])) {
		value = "'" + value
	}
	return Field{name, value}
}

// Number returns a cell with all the digits of a value.
func Number[T int | int64 | uint64 | float64](name string, value T) Field {
	return Field{name, fmt.Sprint(value)}
}

// Known blanks the values of cells, unless known is true.
func Known(known bool, cells ...Field) []Field {
	for c := 0; !known && c < len(cells); c++ {
		cells[c].Value = ""
	}
	return cells
}
