package render

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"regexp"
	"runtime"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/prose"
)

// This file writes for programs. Each line goes out at once, so that an interrupted run loses no finished trial.

// CSV writes records, with their names above the first.
type CSV struct {
	writer  *csv.Writer
	started bool
}

// NewCSV returns a CSV that writes to w.
func NewCSV(w io.Writer) *CSV { return &CSV{writer: csv.NewWriter(w)} }

// Write writes one record.
func (c *CSV) Write(record document.Record) error {
	var names, values []string
	for _, field := range record {
		if field.IsText {
			field.Value = noFormula(field.Value)
		}
		values = append(values, field.Value)
		if !c.started {
			names = append(names, noFormula(field.Name)) // a parameter may have any name
		}
	}
	if c.started {
		return c.writer.WriteAll([][]string{values})
	}
	c.started = true
	return c.writer.WriteAll([][]string{names, values})
}

// noFormula puts an apostrophe before text that a spreadsheet would run.
func noFormula(text string) string {
	text = prose.Printable(text)
	if start := strings.TrimSpace(text); start != "" && strings.ContainsRune("=+-@", rune(start[0])) {
		return "'" + text
	}
	return text
}

func writeCSV(w io.Writer, records iter.Seq[document.Record]) error {
	writer := NewCSV(w)
	for record := range records {
		if err := writer.Write(record); err != nil {
			return err
		}
	}
	return nil
}

func writeJSONLines(w io.Writer, objects iter.Seq[document.Object]) error {
	for object := range objects {
		line, err := jsonLine(object)
		if err != nil {
			return err
		}
		if _, err := w.Write(line); err != nil {
			return err
		}
	}
	return nil
}

// jsonLine appends to the struct's text, since a map would lose the order of the fields.
func jsonLine(object document.Object) ([]byte, error) {
	text, err := json.Marshal(object.Struct)
	if err != nil {
		return nil, err
	}
	var present map[string]json.RawMessage
	if err := json.Unmarshal(text, &present); err != nil {
		return nil, err
	}
	text = bytes.TrimSuffix(text, []byte("}"))
	for _, field := range object.More {
		if present[field.Name] != nil || field.Value == "" {
			continue
		}
		value := []byte(field.Value)
		if field.IsText {
			value, _ = json.Marshal(field.Value) // any text has a form
		}
		text = fmt.Appendf(text, ",%q:%s", field.Name, value)
	}
	return append(text, "}\n"...), nil
}

// Benchstat writes Go's format for benchmarks.
type Benchstat struct {
	out     io.Writer
	started bool
}

// NewBenchstat returns a Benchstat that writes to w.
func NewBenchstat(w io.Writer) *Benchstat { return &Benchstat{out: w} }

var notInBenchmarkName = regexp.MustCompile(`[^\pL\pN._-]+`)

// Write writes one measurement.
func (b *Benchstat) Write(benchmark document.Benchmark) error {
	line := "BenchmarkRun"
	if !b.started {
		line = fmt.Sprintf("goos: %s\ngoarch: %s\n%s", runtime.GOOS, runtime.GOARCH, line)
		b.started = true
	}
	for _, setting := range benchmark.Settings {
		if setting.IsText {
			setting.Value = notInBenchmarkName.ReplaceAllString(setting.Value, "_")
		}
		line += "/" + notInBenchmarkName.ReplaceAllString(setting.Name, "_") + "=" + setting.Value
	}
	line += " 1" // iteration
	for _, figure := range benchmark.Figures {
		line += " " + figure.Value + " " + figure.Name
	}
	return writeText(b.out, line+"\n")
}
