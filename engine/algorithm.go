package engine

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
)

// Algorithm is the name of a protocol. A name of three words, such as grr-css-cap, has them in the three
// fields; any other is whole in the first. Named makes one from text.
type Algorithm struct {
	Mechanism Mechanism
	Download  Download
	Release   Release
}

// Named returns the Algorithm with the given name, whether or not a protocol has it.
func Named(name string) Algorithm {
	if words := strings.Split(name, "-"); len(words) == 3 && !slices.Contains(words, "") {
		return Algorithm{Mechanism(words[0]), Download(words[1]), Release(words[2])}
	}
	return Algorithm{Mechanism: Mechanism(name)}
}

// String returns the algorithm's name.
func (a Algorithm) String() string {
	if a.Download == "" && a.Release == "" {
		return string(a.Mechanism)
	}
	return fmt.Sprintf("%s-%s-%s", a.Mechanism, a.Download, a.Release)
}

// MarshalText returns the algorithm's name.
func (a Algorithm) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText is ParseAlgorithm.
func (a *Algorithm) UnmarshalText(name []byte) (err error) {
	*a, err = ParseAlgorithm(string(name))
	return err
}

// UnmarshalJSON accepts any name, since stored results may be of algorithms that this program does not have.
func (a *Algorithm) UnmarshalJSON(text []byte) error {
	name := a.String() // null leaves it as it is
	if err := json.Unmarshal(text, &name); err != nil {
		return err
	}
	if a.UnmarshalText([]byte(name)) != nil {
		*a = Named(name)
	}
	return nil
}

// Guarantee returns what is known of a built-in algorithm's privacy, and Claimed for any other name.
func (a Algorithm) Guarantee() Guarantee {
	if p := builtIn.byName[a.String()]; p != nil {
		return Guarantee(p.Guarantee)
	}
	return Claimed
}

// Source names where a built-in algorithm comes from. It is empty for any other name.
func (a Algorithm) Source() string {
	if p := builtIn.byName[a.String()]; p != nil {
		return p.Source
	}
	return ""
}

// ParseAlgorithm reads the name of a built-in algorithm, as Catalog.Find does.
func ParseAlgorithm(name string) (Algorithm, error) {
	p, err := builtIn.Find(name)
	if err != nil {
		return Algorithm{}, err
	}
	return Named(p.Name), nil
}
