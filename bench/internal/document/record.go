package document

import (
	"fmt"
	"slices"
)

// Record is a line for programs. All records of one list have the same names.
type Record []Field

// Field is a named value. An empty one is not known.
type Field struct {
	Name, Value string
	IsText      bool // it may have any character, so a format must keep it from being read as anything else
}

// Text returns a field of text.
func Text(name, value string) Field { return Field{Name: name, Value: value, IsText: true} }

// Number returns a field with all the digits of a value.
func Number[T int | int64 | uint64 | float64](name string, value T) Field {
	return Field{Name: name, Value: fmt.Sprint(value)}
}

// Flag returns a field that is true or false.
func Flag(name string, value bool) Field { return Field{Name: name, Value: fmt.Sprint(value)} }

// Known blanks the values of fields, unless known is true.
func Known(known bool, fields ...Field) Record {
	if !known {
		for at := range fields {
			fields[at].Value = ""
		}
	}
	return fields
}

// Has reports whether the record has a field of a name.
func (r Record) Has(name string) bool {
	return slices.ContainsFunc(r, func(f Field) bool { return f.Name == name })
}

// Object is a nested line for programs.
type Object struct {
	Struct any    // whose tags name its fields; it has at least one
	More   Record // of which the known fields follow, unless Struct has their names
}

// Benchmark is one measurement. Those with equal settings are repeats of each other.
type Benchmark struct {
	Settings Record
	Figures  Record // named by their units
}
