package kernel

import (
	"math/bits"
	"slices"

	"github.com/grouprr/grouprr/internal/simd"
)

const (
	// Sharers is how many users can share a list: one for each bit of a mask.
	Sharers = 64
	// SharedShift is the logarithm of the most columns that a block of shared lists may have.
	SharedShift = 12

	// A user's kept columns are counted when they pass flushWidths times the block's width. With fewer, loading its
	// counts would cost more than adding to them. A user who never gets there needs no counts of its own.
	flushWidths  = 4
	listPad      = 32                         // the entries of the longest turn
	listRoom     = 1<<SharedShift + 4*listPad // the vector forms work up to two turns ahead
	listsAhead   = 4                          // a list starts to load this many lists before it is read
	listsTouched = 32                         // see touch
)

// Block is consecutive columns of the published graph, from the node First on.
type Block struct{ First, Width, Shift uint32 }

// List is one node's ones in a block, and the seats that read them. An entry is a column, and above the block's Shift
// the position of the pair's bit. The columns ascend, and the first Lower are below the node. Entries needs Slack.
type List struct {
	Entries     []uint32
	Seats       uint64
	Node, Lower uint32
}

// Tallies counts, for several users and each column of a block, the entries that the user's server keeps among its
// neighbours' lists. A list is read from memory once, and the half of each coin that does not depend on the user is
// worked out once. Then each user that has the list tosses along it in L1, and appends the columns that it keeps to
// a stretch of its own, to be counted in one long run.
type Tallies struct {
	block   Block
	args    toss
	users   [Sharers]sharer
	list    *sharedList
	kept    []uint16
	counts  []uint32 // for each user that has flushed, and then for all that have not
	flushed uint64
	touched uint32 // only there so that the compiler keeps the loads
}

type sharer struct {
	server     Key
	width      uint32
	start, end uint32 // of its stretch of kept
}

// sharedList has each entry's term in Coin.Draw, and its column in two sizes. The columns end in listPad that are one
// past the block's, so a loop stops at the first that a user does not want, and whole turns do no harm.
type sharedList struct {
	spread, columns [listRoom]uint32
	short           [listRoom]uint16 //nolint:unused // the assembly uses it
}

// TalliesBytes returns the memory that Tallies takes for a block of the given width.
func TalliesBytes(width int) int {
	return (Sharers+1)*(2*stretch(width)+4*(width+listPad)) + 10*listRoom
}

// stretch is an odd number of cache lines for the usual widths, which spreads the users over the cache's sets.
func stretch(width int) int { return (flushWidths+1)*width + 3*listPad }

// Start begins a block, in which the servers keep a 1 with probability threshold/2³².
func (t *Tallies) Start(block Block, threshold uint32) {
	if t.list == nil {
		t.list = new(sharedList)
	}
	t.block, t.flushed = block, 0
	size := Sharers * stretch(int(block.Width))
	t.kept = slices.Grow(t.kept[:0], size)[:size]
	t.counts = Buffer(t.counts, (Sharers+1)*int(block.Width+listPad))
	t.args = toss{threshold: threshold, shift: block.Shift, past: block.Width, room: flushWidths * block.Width, to: &t.kept[0]}
}

// Seat gives a seat below Sharers to a user with the given server, who wants the block's first width columns.
func (t *Tallies) Seat(seat int, server Key, width int) {
	start := uint32(seat * stretch(int(t.block.Width)))
	t.users[seat] = sharer{server, min(uint32(width), t.block.Width), start, start}
}

// Add tosses along each list for its seats, of which it must have one at least.
func (t *Tallies) Add(lists []List) {
	for at := range lists {
		if at%listsTouched == 0 {
			t.touch(lists[min(len(lists), at+listsAhead):min(len(lists), at+listsAhead+listsTouched)])
		}
		list, later := &lists[at], lists[min(at+listsAhead, len(lists)-1)].Entries
		// A pair's bit, and so its coin, is in the row of its larger node.
		if list.Lower > 0 {
			t.add(list.Seats, list.Entries[:list.Lower], list.Node, 0, later)
		}
		if int(list.Lower) < len(list.Entries) {
			t.add(list.Seats, list.Entries[list.Lower:], t.block.First, 1, later)
		}
	}
}

// touch reads both ends of each list. A prefetch that misses the TLB holds up all that follows it, and in a virtual
// machine for longer than a list's coins take. Here the misses of many lists overlap.
func (t *Tallies) touch(lists []List) {
	for at := range lists {
		if entries := lists[at].Entries; len(entries) > 0 {
			t.touched += entries[0] + entries[len(entries)-1]
		}
	}
}

// toss is the arguments of the vector forms. An entry's row is row + rising·column.
type toss struct {
	seats          uint64
	row, rising    uint32
	threshold      uint32
	shift, past    uint32
	room           uint32 // a stretch that is longer is full
	pace           uint32 // the bytes of later to load for every sixteen coins
	entries, later *uint32
	to             *uint16
	n              int
}

func (t *Tallies) add(seats uint64, entries []uint32, row, rising uint32, later []uint32) {
	_ = t.list.columns[len(entries)+3*listPad]
	var full uint64
	if simd.Vector() {
		if len(later) == 0 {
			later = entries
		}
		args := &t.args
		args.seats, args.row, args.rising = seats, row, rising
		args.entries, args.n, args.later = padded(entries, len(entries)), len(entries), &later[0]
		args.pace = min(128, uint32(64*len(later))/uint32(len(entries)*bits.OnesCount64(seats))+1)
		if simd.Current() == simd.AVX512 {
			full = tossAVX512(args, t.list, &t.users)
		} else {
			full = tossVector(args, t.list, &t.users)
		}
	} else {
		full = t.toss(seats, entries, row, rising)
	}
	for ; full != 0; full &= full - 1 {
		t.flush(bits.TrailingZeros64(full))
	}
}

// toss returns the seats whose stretches are full.
func (t *Tallies) toss(seats uint64, entries []uint32, row, rising uint32) (full uint64) {
	spread, columns, shift := t.list.spread[:len(entries)], t.list.columns[:len(entries)], t.block.Shift&31
	for x, entry := range entries {
		columns[x] = entry & (1<<shift - 1)
		spread[x] = entry>>shift*spreadPosition + (row+rising*columns[x])*spreadRow
	}
	for ; seats != 0; seats &= seats - 1 {
		user := &t.users[bits.TrailingZeros64(seats)]
		coin, wanted := Coin{user.server.first, user.server.second + row, t.args.threshold}, len(columns)
		if user.width < t.block.Width {
			wanted, _ = slices.BinarySearch(columns, user.width)
		}
		user.end += uint32(coin.keptColumns(spread, columns[:wanted], -rising, t.kept[user.end:]))
		if user.end-user.start > t.args.room {
			full |= seats & -seats
		}
	}
	return full
}

// keptColumns writes the columns whose entries toss a 1 to out, and returns their number. rising is all ones if the row
// rises with the column.
//
//go:noinline
func (c Coin) keptColumns(spread, columns []uint32, rising uint32, out []uint16) (kept uint64) {
	spread = spread[:len(columns)]
	for x, column := range columns {
		out[kept] = uint16(column)
		kept = addBelow(kept, mix(spread[x]+c.first, c.second+column&rising), c.threshold)
	}
	return kept
}

func (t *Tallies) countsAt(place int) []uint32 {
	size := int(t.block.Width + listPad)
	return t.counts[place*size:][:size]
}

func (t *Tallies) flush(seat int) {
	user, counts := &t.users[seat], t.countsAt(seat)
	if t.flushed>>seat&1 == 0 {
		clear(counts)
	}
	Tally(counts, t.kept[user.start:user.end])
	user.end, t.flushed = user.start, t.flushed|1<<seat
}

// Counts ends a seat's turn, and returns its count for each column that it wants. They are valid until the next call.
func (t *Tallies) Counts(seat int) []uint32 {
	user, counts := &t.users[seat], t.countsAt(seat)
	if t.flushed>>seat&1 == 0 {
		counts = t.countsAt(Sharers) // which stays in L1
		clear(counts)
	}
	Tally(counts, t.kept[user.start:user.end])
	return counts[:user.width]
}
