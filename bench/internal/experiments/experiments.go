// Package experiments holds the built-in sweeps: those of the GroupRR paper, and this project's own.
package experiments

import (
	"bytes"
	"embed"
	"fmt"
	"slices"
	"strings"
)

//go:embed specs/*.toml
var specs embed.FS

// Default lists the experiments that run where none is named, in their order, the longest last.
var Default = []string{"download", "download-scaling", "graph-size", "privacy-budget", "runtime", "power-law", "four-cycles", "equal-bytes", "gplus"}

// Names lists all experiments.
var Names = append(slices.Clone(Default), "leaderboard", Scaling)

// Scaling names the experiment whose graph grows until a time limit.
const Scaling = "scaling"

// Spec returns an experiment's TOML. A study of workers doubles them up to the given number, and at least to 2.
func Spec(name string, workers int) ([]byte, error) {
	if !slices.Contains(Names, name) {
		return nil, fmt.Errorf("unknown experiment %q: the experiments are %s", name, strings.Join(Names, ", "))
	}
	list := "1"
	for count := 2; count < workers; count *= 2 {
		list += fmt.Sprint(", ", count)
	}
	text, err := specs.ReadFile("specs/" + name + ".toml")
	return bytes.ReplaceAll(text, []byte("$WORKERS"), fmt.Appendf(nil, "%s, %d", list, max(2, workers))), err
}
