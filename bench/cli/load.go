package cli

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/pflag"

	"github.com/grouprr/grouprr/bench/internal/bridge"
	"github.com/grouprr/grouprr/bench/internal/spec"
	"github.com/grouprr/grouprr/engine"
)

// This file adds protocols from files, such as Python scripts, to the algorithms that a command knows.

const protocolFlag = "protocol"

func addProtocolFlag(flags *pflag.FlagSet) *[]string {
	return flags.StringArray(protocolFlag, nil, "add the protocols in a Python `file`; may be repeated")
}

// protocolFiles reads that one flag ahead of the others, since the protocols' parameters become flags too.
func protocolFiles(args []string) []string {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.ParseErrorsAllowlist.UnknownFlags = true
	flags.BoolP("help", "h", false, "") // which would otherwise stop the parsing
	files := addProtocolFlag(flags)
	flags.Usage = func() {}
	_ = flags.Parse(args) // the command's own parsing reports any fault
	return *files
}

// withProtocols returns the console with the files' protocols in its catalog. A relative path starts at dir.
func (c console) withProtocols(ctx context.Context, dir string, files []string) (console, error) {
	if len(files) == 0 {
		return c, nil
	}
	further := spec.OwnProtocols(c.catalog)
	for _, file := range files {
		if !filepath.IsAbs(file) {
			file = filepath.Join(dir, file)
		}
		protocols, err := bridge.Load(ctx, file, c.notes)
		if err != nil {
			return c, err
		}
		for _, p := range protocols {
			for _, parameter := range p.Parameters {
				if spec.IsKey(parameter.Name) {
					return c, fmt.Errorf("%s has a parameter called %s, but that key is taken; rename the parameter",
						p.Name, parameter.Name)
				}
			}
			// A script that is the command may run a spec that names the script.
			if !slices.ContainsFunc(further, bridge.SameAs(p)) {
				further = append(further, p)
			}
		}
	}
	var err error
	c.catalog, err = engine.NewCatalog(further...)
	return c, err
}
