package protocol

import (
	"encoding/json"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Parameter is a number that users may set. Protocols that use one name must mean one thing by it.
type Parameter struct {
	Name   string // in lower case with underscores, such as cell_rate; the flag is then --cell-rate
	Symbol string // for tables; the name by default
	Usage  string // one line for --help
	// Default is the value where none is given. A parameter whose Default is 0 is then absent, and reads as 0.
	Default float64
	// A value must be from Least to Most, where a Most of 0 sets no limit.
	Least, Most float64
	Whole       bool
	// Sizes is set where the value decides the download, and so conflicts with a reduction or a download budget.
	Sizes bool
}

// Check refuses a value that the parameter cannot have.
func (p Parameter) Check(value float64) error {
	kind, rule := "a finite number", fmt.Sprintf("of at least %v", p.Least)
	if p.Whole {
		kind = "a whole number"
	}
	if p.Most != 0 {
		rule = fmt.Sprintf("from %s to %s", number(p.Least), number(p.Most))
	}
	if !(value >= p.Least) || math.IsInf(value, 0) || p.Most != 0 && value > p.Most || p.Whole && value != math.Trunc(value) {
		return fmt.Errorf("%s is %s; it must be %s %s", strings.ReplaceAll(p.Name, "_", " "), number(value), kind, rule)
	}
	return nil
}

// number writes a value in full, and a whole one without an exponent.
func number(value float64) string {
	if value == math.Trunc(value) && math.Abs(value) < 1e15 {
		return strconv.FormatFloat(value, 'f', 0, 64)
	}
	return strconv.FormatFloat(value, 'g', -1, 64)
}

// Values is numbers by name. It is immutable, its zero value is empty, and equal sets are ==.
type Values struct {
	text string // a line for each name, in order: the number, a space and the quoted name
}

// All yields the names and their values, in the order of the names.
func (v Values) All() iter.Seq2[string, float64] {
	return func(yield func(string, float64) bool) {
		for line := range strings.Lines(v.text) {
			digits, quoted, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " ")
			value, _ := strconv.ParseFloat(digits, 64) // valuesOf wrote both
			name, _ := strconv.Unquote(quoted)
			if !yield(name, value) {
				return
			}
		}
	}
}

func valuesOf(byName map[string]float64) Values {
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		text.WriteString(number(byName[name]) + " " + strconv.Quote(name) + "\n")
	}
	return Values{text.String()}
}

// Lookup returns a value, and whether there is one. It is too slow for an inner loop.
func (v Values) Lookup(name string) (float64, bool) {
	value, found := maps.Collect(v.All())[name]
	return value, found
}

// Get returns a value, or 0 if there is none.
func (v Values) Get(name string) float64 {
	value, _ := v.Lookup(name)
	return value
}

// With returns a copy in which the name has the value.
func (v Values) With(name string, value float64) Values {
	byName := maps.Collect(v.All())
	byName[name] = value
	return valuesOf(byName)
}

// Without returns a copy that lacks the name.
func (v Values) Without(name string) Values {
	byName := maps.Collect(v.All())
	delete(byName, name)
	return valuesOf(byName)
}

// String returns name=value for each, separated by spaces.
func (v Values) String() string {
	var parts []string
	for name, value := range v.All() {
		parts = append(parts, name+"="+number(value))
	}
	return strings.Join(parts, " ")
}

// MarshalJSON writes an object.
func (v Values) MarshalJSON() ([]byte, error) { return json.Marshal(maps.Collect(v.All())) }

// UnmarshalJSON reads an object of numbers.
func (v *Values) UnmarshalJSON(text []byte) error {
	var byName map[string]float64
	err := json.Unmarshal(text, &byName)
	*v = valuesOf(byName)
	return err
}
