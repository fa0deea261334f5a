package main

import (
	"cmp"
	"io"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/spf13/pflag"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/internal/atomicfile"
)

// destination is where gen and convert write a graph, and in which form.
type destination struct {
	path   string
	format csr.Format
}

func (d *destination) add(flags *pflag.FlagSet) {
	flags.StringVarP(&d.path, "output", "o", "-", "the `file` to write; .gz or .zst compresses it")
	flags.Var(choice(&d.format, "", csr.EdgeList, csr.Binary), "format", "output format (default: csr for a name in .csr or .bin, else edges)")
}

var compressors = map[string]func(io.Writer) (io.WriteCloser, error){
	".gz":  func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil },
	".zst": func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w) },
}

func (d *destination) write(c console, g *csr.Graph) error {
	name := strings.ToLower(d.path)
	compressor, packed := compressors[filepath.Ext(name)]
	if packed {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	write := g.WriteEdgeList
	if extension := filepath.Ext(name); d.format == csr.Binary || d.format == "" && (extension == ".csr" || extension == ".bin") {
		write = g.WriteBinary
	}
	if d.path == "-" {
		return write(c.out)
	}
	return atomicfile.Write(d.path, func(w io.Writer) error {
		if !packed {
			return write(w)
		}
		packer, err := compressor(w)
		if err != nil {
			return err
		}
		return cmp.Or(write(packer), packer.Close())
	})
}
