package program

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
)

// Request is the line that a program reads for one trial.
type Request struct {
	Graph          string          `json:"graph"` // the absolute path of a file from WriteGraph
	Nodes          int             `json:"nodes"`
	Subgraph       engine.Subgraph `json:"subgraph"`
	Epsilon        float64         `json:"epsilon"`
	Seed           uint64          `json:"seed"`
	Trial          int             `json:"trial"`
	DownloadBudget float64         `json:"download_budget,omitempty"`
	Reduction      float64         `json:"reduction,omitempty"`
	// Protect is set only where Epsilon is to cover an edge at both its ends.
	Protect protocol.Protect `json:"protect,omitempty"`
	// Parameters has a value for each that the program's table names.
	Parameters protocol.Values `json:"parameters,omitzero"`
}

// Answer is the line that a program writes for one trial. What it left out is nil.
type Answer struct {
	Estimate      *float64 `json:"estimate"`
	UploadBytes   *float64 `json:"upload_bytes,omitempty"`
	DownloadBytes *float64 `json:"download_bytes,omitempty"`
	EdgeEpsilon   *float64 `json:"edge_epsilon,omitempty"`
	Seconds       *float64 `json:"seconds,omitempty"`
}

// keysOf lists the keys of a struct's JSON.
func keysOf[T Request | Answer]() (keys []string) {
	for field := range reflect.TypeFor[T]().Fields() {
		key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		keys = append(keys, key)
	}
	return keys
}

// unknownKeys lists the keys of a valid answer that mean nothing here, and do not echo the request.
func unknownKeys(line []byte) []string {
	var fields map[string]json.RawMessage
	_ = json.Unmarshal(line, &fields) // parseAnswer has accepted it
	known := append(keysOf[Answer](), keysOf[Request]()...)
	return slices.DeleteFunc(slices.Sorted(maps.Keys(fields)), func(key string) bool {
		return slices.Contains(known, strings.ToLower(key))
	})
}

// overspends reports whether the answer admits to more ε on an edge than the request allows. The slack is for a
// program that keeps ε in 32 bits.
func (a Answer) overspends(request Request) bool {
	const slack = 1e-6
	return request.Protect == protocol.ProtectEdge && a.EdgeEpsilon != nil && *a.EdgeEpsilon > request.Epsilon*(1+slack)
}

// SurplusError reports a program that wrote more answers than it was asked for. A late one may have been taken for
// the answer to the next request, so no answer since the program started can be trusted.
type SurplusError struct{ text []byte }

func (e *SurplusError) Error() string {
	return "wrote more than one line for a trial: " + excerpt(e.text)
}

// surplus returns a SurplusError if text that nobody asked for holds an answer, and else nil.
func surplus(text []byte) error {
	for line := range bytes.Lines(text) {
		if _, err := parseAnswer(line); err == nil {
			return &SurplusError{text: line}
		}
	}
	return nil
}

// unasked refuses any output that would otherwise be taken for the next trial's answer.
func unasked(text []byte) error {
	if len(bytes.TrimSpace(text)) == 0 {
		return nil
	}
	return cmp.Or(surplus(text), errors.New("wrote more than one line for a trial: "+excerpt(text)))
}

// largest keeps fourth powers finite, which the standard error of an RMSE needs.
const largest = 1e60

// notFinite matches how Python, C and R print numbers that JSON does not have.
var notFinite = regexp.MustCompile(`(?i):\s*"?[-+]?(nan|inf|infinity)\b`)

func parseAnswer(line []byte) (a Answer, err error) {
	line = bytes.TrimSpace(line)
	err = json.Unmarshal(line, &a)
	mistyped, isJSON := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case err != nil && notFinite.Match(line):
		return a, fmt.Errorf("answered with a number that is not finite: %s", excerpt(line))
	case isJSON && mistyped.Field != "":
		return a, fmt.Errorf("answered %s, in which %s is not a finite number", excerpt(line), mistyped.Field)
	case err != nil:
		return a, fmt.Errorf("wrote %s, which is not a JSON object (anything but answers belongs on standard error)",
			excerpt(line))
	case a.Estimate == nil:
		return a, fmt.Errorf("answered %s, which has no estimate", excerpt(line))
	case math.Abs(*a.Estimate) > largest:
		return a, fmt.Errorf("answered with an estimate of %g; it must be within ±%g", *a.Estimate, largest)
	}
	names := []string{"upload_bytes", "download_bytes", "edge_epsilon", "seconds"}
	for at, value := range []*float64{a.UploadBytes, a.DownloadBytes, a.EdgeEpsilon, a.Seconds} {
		if value != nil && (*value < 0 || *value > largest) {
			return a, fmt.Errorf("answered with %s of %g; it must be from 0 to %g", names[at], *value, largest)
		}
	}
	return a, nil
}

// excerpt quotes the start of a program's output.
func excerpt(text []byte) string {
	const most = 80
	text = bytes.TrimSpace(text)
	if len(text) > most {
		return fmt.Sprintf("%#q…", bytes.ToValidUTF8(text[:most], nil))
	}
	return fmt.Sprintf("%#q", text)
}

// WriteGraph writes each edge once, as two node numbers with the smaller first. Unlike Graph.WriteEdgeList, it
// writes no self-loop for a node without neighbours: a request gives the number of nodes.
func WriteGraph(w io.Writer, g *csr.Graph) error {
	buffered := bufio.NewWriter(w)
	for u := range g.Nodes() {
		for _, v := range g.Neighbors(u)[len(g.Low(u)):] {
			if _, err := fmt.Fprintln(buffered, u, v); err != nil {
				return err
			}
		}
	}
	return buffered.Flush()
}
