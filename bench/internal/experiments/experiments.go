// Package experiments holds the built-in sweeps: those of the GroupRR paper, and this project's own.
package experiments

import (
	"embed"
	"fmt"
	"slices"
	"strings"
)

//go:embed specs/*.toml
var specs embed.FS

// Names lists the experiments in the order in which they run, the longest last.
var Names = []string{"download", "download-scaling", "graph-size", "privacy-budget", "runtime", "power-law", "four-cycles", "equal-bytes", "gplus"}

// Spec returns an experiment's TOML.
func Spec(name string) ([]byte, error) {
	if !slices.Contains(Names, name) {
		return nil, fmt.Errorf("unknown experiment %q: the experiments are %s", name, strings.Join(Names, ", "))
	}
	return specs.ReadFile("specs/" + name + ".toml")
}
