package cli

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/grouprr/grouprr/bench/internal/prose"
)

// fitHelp breaks the help of a command and those below it into lines that fit a terminal. Indented text stays as it is.
func fitHelp(command *cobra.Command) {
	paragraphs := strings.Split(command.Long, "\n\n")
	for at, paragraph := range paragraphs {
		if !strings.HasPrefix(paragraph, " ") && !strings.Contains(paragraph, "\n ") {
			joined := strings.ReplaceAll(paragraph, "\n", " ")
			paragraphs[at] = strings.TrimSuffix(prose.Wrap(joined, prose.DefaultWidth, ""), "\n")
		}
	}
	command.Long = strings.Join(paragraphs, "\n\n")
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		const widest = 14 // of the choices that stand beside a flag's name
		if value, own := flag.Value.(parsed); own && len(value.kind) > widest {
			flag.Usage += "; one of " + strings.ReplaceAll(value.kind, "|", ", ")
			value.kind = "NAME"
			flag.Value = value
		}
	})
	command.SetUsageTemplate(strings.ReplaceAll(command.UsageTemplate(), ".FlagUsages |", ".FlagUsagesWrapped 80 |"))
	for _, below := range command.Commands() {
		fitHelp(below)
	}
}
