package csr

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/bits"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/grouprr/grouprr/internal/huge"

	"golang.org/x/sys/cpu"

	"github.com/grouprr/grouprr/csr/internal/parse"
	"github.com/grouprr/grouprr/internal/shard"
	"github.com/grouprr/grouprr/internal/sysmem"
)

// The binary format, little-endian throughout:
//
//	8 bytes          binaryMagic
//	uint32           version, 1
//	uint32           nodes
//	uint64           edges
//	uint32           CRC-32C of all bytes before it
//	nodes × uint32   the degrees
//	2·edges × uint32 each node's neighbours, ascending
//	uint32           CRC-32C of all bytes before it
const (
	binaryMagic   = "\x89GRRCSR\n"
	binaryVersion = 1
)

type binaryHeader struct {
	Magic   [len(binaryMagic)]byte
	Version uint32
	Nodes   uint32
	Edges   uint64
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// WriteBinary writes the graph in a versioned, checksummed form that Read loads without parsing or sorting.
func (g *Graph) WriteBinary(w io.Writer) (err error) {
	checksum := crc32.New(castagnoli)
	both := io.MultiWriter(w, checksum)
	var buffer []byte
	write := func(values ...uint32) {
		for chunk := range slices.Chunk(values, binaryChunk) {
			if err == nil {
				buffer, err = binary.Append(buffer[:0], binary.LittleEndian, chunk)
			}
			if err == nil {
				_, err = both.Write(buffer)
			}
		}
	}
	err = binary.Write(both, binary.LittleEndian, binaryHeader{[8]byte([]byte(binaryMagic)), binaryVersion, uint32(g.Nodes()), uint64(g.Edges())})
	write(checksum.Sum32())
	degrees := make([]uint32, g.Nodes())
	for v := range degrees {
		degrees[v] = uint32(g.degree(v))
	}
	write(degrees...)
	write(g.adjacent...)
	write(checksum.Sum32())
	return err
}

// binaryChunk is how many values move at a time: few enough to be checksummed while still in cache.
const binaryChunk = 1 << 16

var errBinaryTruncated = errors.New("the binary graph is truncated")

// binaryReader reads straight into the graph's arrays, and keeps the checksum.
type binaryReader struct {
	io.Reader
	checksum uint32
}

func (r *binaryReader) bytes(into []byte) error {
	_, err := io.ReadFull(r.Reader, into)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errBinaryTruncated
	}
	r.checksum = crc32.Update(r.checksum, castagnoli, into)
	return err
}

func (r *binaryReader) values(ctx context.Context, into []uint32) error {
	for ; len(into) > 0 && ctx.Err() == nil; into = into[min(len(into), binaryChunk):] {
		chunk := into[:min(len(into), binaryChunk)]
		if err := r.bytes(unsafe.Slice((*byte)(unsafe.Pointer(&chunk[0])), 4*len(chunk))); err != nil {
			return err
		}
		for at := 0; cpu.IsBigEndian && at < len(chunk); at++ {
			chunk[at] = bits.ReverseBytes32(chunk[at])
		}
	}
	return ctx.Err()
}

func (r *binaryReader) verify() error {
	want := r.checksum
	var stored [4]byte
	if err := r.bytes(stored[:]); err != nil {
		return err
	}
	if binary.LittleEndian.Uint32(stored[:]) != want {
		return errors.New("the binary graph is corrupt: its checksum does not match")
	}
	return nil
}

func (r *binaryReader) header() (header binaryHeader, err error) {
	raw := make([]byte, binary.Size(header))
	if err := r.bytes(raw); err != nil {
		return header, err
	}
	if _, err := binary.Decode(raw, binary.LittleEndian, &header); err != nil || string(header.Magic[:]) != binaryMagic {
		return header, errors.New("this is not a binary graph written by grouprr convert")
	}
	if header.Version != binaryVersion {
		return header, fmt.Errorf("the binary graph has format version %d, and this grouprr reads version %d; it is corrupt, or needs a newer grouprr", header.Version, binaryVersion)
	}
	if err := r.verify(); err != nil {
		return header, err
	}
	if header.Nodes == 0 || header.Nodes > maxNodes || header.Edges > parse.MaxEdges {
		return header, fmt.Errorf("the header declares %d nodes and %d edges, outside the limits", header.Nodes, header.Edges)
	}
	return header, nil
}

func readBinary(ctx context.Context, source io.Reader, maxMemory int64) (*Graph, error) {
	r := &binaryReader{Reader: source}
	header, err := r.header()
	if err != nil {
		return nil, err
	}
	need := 16*float64(header.Nodes) + 8*float64(header.Edges)
	if err := sysmem.Available(maxMemory).Check("loading the graph", need, "allow more memory, or use a smaller graph"); err != nil {
		return nil, err
	}
	degrees := make([]uint32, header.Nodes)
	if err := r.values(ctx, degrees); err != nil {
		return nil, err
	}
	g := &Graph{offsets: make([]int64, len(degrees)+1), lowDegree: degrees}
	for v, degree := range degrees {
		g.offsets[v+1] = g.offsets[v] + int64(degree)
	}
	if g.offsets[len(degrees)] != 2*int64(header.Edges) {
		return nil, errors.New("the binary graph is corrupt: its degrees do not add up to its edges")
	}
	g.adjacent = huge.Make[uint32](int(2 * header.Edges))
	if err := r.values(ctx, g.adjacent); err != nil {
		return nil, err
	}
	if err := r.verify(); err != nil {
		return nil, err
	}
	if extra, err := io.CopyN(io.Discard, source, 1); extra > 0 {
		return nil, errors.New("the binary graph is corrupt: more bytes follow its end")
	} else if !errors.Is(err, io.EOF) {
		return nil, err
	}
	return g, g.adopt(ctx)
}

// adopt fills in the low degrees, and makes sure of what a checksum cannot: that the lists ascend, stay in
// range, have no loops, and name every edge from both ends. The last is a sum that cancels if they do.
func (g *Graph) adopt(ctx context.Context) error {
	invalid := errors.New("the binary graph is corrupt: its lists are not those of a simple undirected graph")
	var balance atomic.Uint64
	err := shard.Each(ctx, 0, g.Nodes(), func(v int) int64 { return 4 + g.degree(v) }, func(_ int, r shard.Range) error {
		var sum uint64
		for v := r.From; v < r.To; v++ {
			neighbors := g.Neighbors(v)
			low, loop := slices.BinarySearch(neighbors, uint32(v))
			previous, descents := int64(-1), int64(0)
			var ids, marks uint64
			for _, u := range neighbors {
				descents |= int64(u) - previous - 1
				previous, ids, marks = int64(u), ids+uint64(u), marks+mark(u)
			}
			if loop || descents < 0 || previous >= int64(g.Nodes()) {
				return invalid
			}
			// Over both ends of an edge, (v+1)·mark(u) − (u+1)·mark(v) cancels.
			g.lowDegree[v], sum = uint32(low), sum+uint64(v+1)*marks-(ids+uint64(len(neighbors)))*mark(uint32(v))
		}
		balance.Add(sum)
		return nil
	})
	if err == nil && balance.Load() != 0 {
		return invalid
	}
	return err
}

// mark is a cheap hash that is not linear.
func mark(v uint32) uint64 {
	x := uint64(v+1) * 0x9e3779b97f4a7c15
	return x ^ x>>29
}
