package cli

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/grouprr/grouprr/bench/internal/datasets"
	"github.com/grouprr/grouprr/bench/internal/experiments"
	"github.com/grouprr/grouprr/engine"
)

// addCompletion teaches the shell the names that a command and those below it take.
func addCompletion(command *cobra.Command, catalog *engine.Catalog) {
	var algorithms, graphs []string
	for _, p := range catalog.All() {
		algorithms = append(algorithms, p.Name)
	}
	for _, d := range datasets.All {
		graphs = append(graphs, d.Name)
	}
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		var complete cobra.CompletionFunc
		switch kind := flag.Value.Type(); {
		case flag.Name == "algorithm" || flag.Name == "series":
			complete = completeList(algorithms)
		case flag.Name == "graphs" || flag.Name == "without":
			complete = completeList(graphs)
		case strings.Contains(kind, "|"):
			complete = cobra.FixedCompletions(strings.Split(kind, "|"), cobra.ShellCompDirectiveNoFileComp)
		default:
			return
		}
		_ = command.RegisterFlagCompletionFunc(flag.Name, complete) // the flag exists, and has no other
	})
	switch {
	case command.Name() == "fetch":
		command.ValidArgsFunction = completeList(graphs)
	case command.Name() == "reproduce":
		command.ValidArgsFunction = completeList(experiments.Names)
	case strings.Contains(command.Use, "GRAPH"):
		command.ValidArgsFunction = completeGraph(graphs)
	}
	for _, below := range command.Commands() {
		addCompletion(below, catalog)
	}
}

// completeList completes the last of several names that are joined by commas.
func completeList(names []string) cobra.CompletionFunc {
	return func(_ *cobra.Command, _ []string, typed string) (found []string, _ cobra.ShellCompDirective) {
		earlier := typed[:strings.LastIndex(typed, ",")+1]
		for _, name := range names {
			if strings.HasPrefix(earlier+name, typed) {
				found = append(found, earlier+name)
			}
		}
		return found, cobra.ShellCompDirectiveNoFileComp
	}
}

// completeGraph leaves files to the shell, which offers them only if it gets no names. So it names a data set only
// where no file would do.
func completeGraph(names []string) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		files, _ := filepath.Glob(typed + "*") // a bad pattern matches no file
		if len(files) > 0 || len(args) > 0 {
			return nil, cobra.ShellCompDirectiveDefault
		}
		other := func(name string) bool { return !strings.HasPrefix(name, typed) }
		return slices.DeleteFunc(slices.Clone(names), other), cobra.ShellCompDirectiveDefault
	}
}
