package kernel

import (
	"slices"
	"unsafe"

	"github.com/grouprr/grouprr/internal/simd"
)

// Lister finds one node's ones in a block of columns. It gives what Groups and LazyRow.Hits give row by row.
//
// A pair's bit is in the row of its larger node, so each column above the node has a row of its own. Going along those
// rows would leave the ones sorted by column, to be dealt out to the nodes. A lister gives each row a lane instead, so
// the ones come out as the node's list. It looks nothing up in the rows' tables either: it is told which few columns
// are lifted, and the rest is arithmetic.
type Lister struct {
	moduli    *Moduli
	published []Row
	block     Block
	positions bool
	columns   []listLanes // the rows of the block
	own       listLanes   // the node's row, in every lane
	marks     []uint8     // a bit for each lifted column; all zero between calls
	entries   []uint32
}

const (
	listTurn  = 8 // columns
	listAhead = 3 // turns that the kernel reads past the end
)

// listLanes has the narrow way's constants and the noise coins of a turn's rows.
type listLanes struct{ first, second, start, coinFirst, coinSecond [listTurn]uint32 }

// listing is the arguments of the kernel. From one turn to the next, lanes moves by stride bytes and ids by step.
type listing struct {
	lanes     *listLanes
	stride    uintptr
	ids       [listTurn]uint32
	step      uint32
	column    uint32 // of the first lane, less the Moduli.bias that its position brings along
	shift     uint32 // 32 leaves the position out
	threshold uint32
	marks     *uint8
	turns     int
}

// HasLister reports whether a Lister can be used. It has only the narrow way, and no Go form.
func (m *Moduli) HasLister() bool { return m.narrow && simd.Vector() }

// Load starts on a block. The entries will be those of a List, or without positions just the columns. HasLister must
// hold, and all the rows' noise must have one probability.
func (l *Lister) Load(m *Moduli, published []Row, block Block, positions bool) {
	l.moduli, l.published, l.block, l.positions = m, published, block, positions
	turns := (int(block.Width) + listTurn - 1) / listTurn
	l.columns = slices.Grow(l.columns[:0], turns+listAhead)[:turns+listAhead]
	for column := range block.Width {
		l.columns[column/listTurn].set(column%listTurn, m, &published[block.First+column])
	}
	l.marks = slices.Grow(l.marks[:0], turns)[:turns]
	l.entries = Buffer(l.entries, int(block.Width))
}

func (l *listLanes) set(lane uint32, m *Moduli, row *Row) {
	l.first[lane], l.second[lane] = row.Hash.first, row.Hash.second
	l.start[lane] = m.narrowStart(&row.Hash)
	l.coinFirst[lane], l.coinSecond[lane] = row.Lazy.noise.first-m.bias*spreadPosition, row.Lazy.noise.second
}

// Append appends a node's entries, and also returns how many of them are below it. lifted is the block's nodes whose
// pair with this one is in a lifted group.
func (l *Lister) Append(to []uint32, node uint32, lifted []uint32) (_ []uint32, lower int) {
	first, width, row := l.block.First, l.block.Width, &l.published[node]
	for _, v := range lifted {
		l.marks[(v-first)/listTurn] |= 1 << ((v - first) % listTurn)
	}
	if node > first {
		args := listing{lanes: &l.own, step: listTurn, threshold: row.Lazy.noise.threshold}
		for lane := range uint32(listTurn) {
			l.own.set(lane, l.moduli, row)
			args.ids[lane] = first + lane
		}
		below := l.between(&args, 0, min(node-first, width))
		to, lower = append(to, below...), len(below)
	}
	if from := max(first, node+1) - first; from < width {
		args := listing{lanes: &l.columns[from/listTurn], stride: unsafe.Sizeof(l.own), threshold: row.Lazy.noise.threshold}
		for lane := range args.ids {
			args.ids[lane] = node
		}
		to = append(to, l.between(&args, from, width)...)
	}
	for _, v := range lifted {
		l.marks[(v-first)/listTurn] = 0
	}
	return to, lower
}

// between returns the entries of the columns from..end-1. The kernel works in whole turns, so it finds a few more.
func (l *Lister) between(args *listing, from, end uint32) []uint32 {
	turn := from / listTurn
	args.shift = 32
	if l.positions {
		args.shift = l.block.Shift
	}
	args.column = turn*listTurn - l.moduli.bias<<args.shift
	args.marks, args.turns = &l.marks[turn], int((end+listTurn-1)/listTurn-turn)
	entries := l.entries[:listVector(l.moduli, args, padded(l.entries, int(end)))]
	columnBits := uint32(1)<<l.block.Shift - 1
	for len(entries) > 0 && entries[0]&columnBits < from {
		entries = entries[1:]
	}
	for len(entries) > 0 && entries[len(entries)-1]&columnBits >= end {
		entries = entries[:len(entries)-1]
	}
	return entries
}
