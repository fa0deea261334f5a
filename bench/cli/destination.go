package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/spf13/pflag"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/internal/atomicfile"
	"github.com/grouprr/grouprr/internal/progress"
)

// destination is where gen and convert write a graph, and in which form.
type destination struct {
	path   string
	format csr.Format
}

func (d *destination) add(flags *pflag.FlagSet) {
	flags.StringVarP(&d.path, "output", "o", "-", "the `file` to write; .gz or .zst compresses it")
	flags.Var(choice(&d.format, "", csr.EdgeList, csr.Binary), "format",
		"output format (default: csr for a name in .csr or .bin, else edges)")
}

var compressors = map[string]func(io.Writer) (io.WriteCloser, error){
	".gz":  func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil }, //nolint:unparam // the map sets the signature
	".zst": func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w) },
}

// otherFormats are extensions that promise a format which is not written.
var otherFormats = []string{
	".mtx", ".mm", ".metis", ".graph", ".net", ".paj", ".gml", ".graphml", ".gexf", ".json", ".bz2", ".xz", ".zip",
}

func (d *destination) write(ctx context.Context, c console, g *csr.Graph) error {
	name := strings.ToLower(d.path)
	compressor, packed := compressors[filepath.Ext(name)]
	if packed {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	extension := filepath.Ext(name)
	if slices.Contains(otherFormats, extension) {
		return wrong(fmt.Errorf("cannot write a %s file: the outputs are an edge list and .csr, each plain, .gz or .zst",
			extension))
	}
	encode, bytes := g.WriteEdgeList, edgeListBytes(g)
	if d.format == csr.Binary || d.format == "" && (extension == ".csr" || extension == ".bin") {
		encode, bytes = g.WriteBinary, 8*float64(g.Edges())+4*float64(g.Nodes())
	}
	if d.path == "-" { // whatever reads the output shows its own progress
		return encode(interruptible{ctx, c.out})
	}
	meter := progress.Start(ctx, "writing "+d.path, bytes)
	defer meter.Clear()
	write := func(w io.Writer) error { return encode(interruptible{ctx, io.MultiWriter(w, meter)}) }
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

// edgeListBytes is at least the size of a graph's edge list, but for its nodes without edges.
func edgeListBytes(g *csr.Graph) float64 {
	return 2 * float64(g.Edges()) * float64(len(strconv.Itoa(g.Nodes()))+1)
}

// interruptible is a writer that fails once its context has ended.
type interruptible struct {
	ctx context.Context
	to  io.Writer
}

func (w interruptible) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.to.Write(p)
}
