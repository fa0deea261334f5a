// Package program runs an algorithm that is written in any language. The program stays up from trial to trial,
// and for each it reads one line of JSON and writes one.
package program

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"time"
)

// Program is a [[program]] table of a spec.
type Program struct {
	Name      string   `json:"name"`
	Command   []string `json:"command"`
	TimeLimit Seconds  `json:"time_limit,omitempty"` // for one trial; 0 is none
	// FixedSize is set where neither a reduction nor a download budget applies.
	FixedSize bool `json:"fixed_size,omitempty"`
	// Files hold the program's code. Nil stands for those that Command leads to.
	Files []string `json:"files,omitzero"`
	// Parameters has the default of each, by name. A spec's key of that name makes it an axis.
	Parameters map[string]float64 `json:"parameters,omitempty"`
}

// Seconds is a span of time, which a spec may write as a number or as text such as "2m30s".
type Seconds float64

// UnmarshalTOML reads either form.
func (s *Seconds) UnmarshalTOML(value any) error { return s.Set(fmt.Sprint(value)) }

// Set reads a number of seconds, or a span with its units.
func (s *Seconds) Set(text string) error {
	seconds, err := strconv.ParseFloat(text, 64)
	if err != nil {
		span, _ := time.ParseDuration(text) // 0 if it is no span either
		seconds = span.Seconds()
	}
	*s = Seconds(seconds)
	if !(seconds > 0 && seconds < math.MaxInt64/1e9) {
		return fmt.Errorf("%q is not a time: give seconds above 0, or text such as \"90s\" or \"2h\"", text)
	}
	return nil
}

// Duration returns the span in the standard library's type.
func (s Seconds) Duration() time.Duration { return time.Duration(float64(s) * float64(time.Second)) }

var (
	validName     = regexp.MustCompile(`^[\pL\pN][\pL\pN_.+-]*$`)
	parameterName = regexp.MustCompile(`^[a-z][a-z0-9]*(_[a-z0-9]+)*$`)
)

// Validate checks all that can be checked without starting the program.
func (p Program) Validate() error {
	switch {
	case p.Name == "":
		return errors.New("a program has no name")
	case !validName.MatchString(p.Name):
		return fmt.Errorf("the program name %q must be letters and digits, which - _ . and + may join", p.Name)
	case len(p.Command) == 0 || p.Command[0] == "":
		return fmt.Errorf(`the program %s has no command; give its words as a list, such as ["python3", "mine.py"]`,
			p.Name)
	}
	for name, value := range p.Parameters {
		if !parameterName.MatchString(name) || math.IsNaN(value) || math.IsInf(value, 0) {
			return fmt.Errorf("the program %s has the parameter %s = %v; each needs a name in lower case with "+
				"underscores, and a finite default", p.Name, name, value)
		}
	}
	return nil
}

func hasFolder(path string) bool { return filepath.Base(path) != path }

func within(dir, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(dir, path)
}
