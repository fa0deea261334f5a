package cli

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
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

// otherFormats are extensions that promise a format which is not written.
var otherFormats = []string{".mtx", ".mm", ".metis", ".graph", ".net", ".paj", ".gml", ".graphml", ".gexf", ".json", ".bz2", ".xz", ".zip"}

func (d *destination) write(c console, g *csr.Graph) error {
	name := strings.ToLower(d.path)
	compressor, packed := compressors[filepath.Ext(name)]
	if packed {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	write, extension := g.WriteEdgeList, filepath.Ext(name)
	if slices.Contains(otherFormats, extension) {
		return wrong(fmt.Errorf("cannot write a %s file: the outputs are an edge list and .csr, each plain, .gz or .zst", extension))
	}
	if d.format == csr.Binary || d.format == "" && (extension == ".csr" || extension == ".bin") {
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
