package kernel

import (
	"math/bits"

	"github.com/grouprr/grouprr/internal/simd"
)

// Tally adds 1 to counts at each of the columns, which must lie within it.
func Tally(counts, columns []uint32) {
	if whole := len(columns) &^ 3; simd.Vector() && whole > 0 {
		tallyAMD64(&counts[0], &columns[0], whole)
		columns = columns[whole:]
	}
	for _, column := range columns {
		counts[column]++
	}
}

const (
	// Sharers is how many users can share a list: one for each bit of a mask.
	Sharers = 64
	// SharedShift is the logarithm of the most columns that a block of shared lists may have.
	SharedShift = 11

	// A user's kept columns are counted when there are more than flushAbove. Fewer would load its counts for too
	// little work, and more would push the users' stretches out of L2.
	flushAbove = 1024
	listRoom   = 1<<SharedShift + 64
	listPad    = 16
)

// Block is consecutive columns of the published graph, from the node First on. One node's list has an entry for each
// column with which it has a 1, in ascending order: the column, and above Shift bits the position of the pair's bit.
type Block struct{ First, Width, Shift uint32 }

// Tallies counts, for several users and each column of a block, the entries that the user's server keeps among its
// neighbours' lists. A list is read from memory once, and the half of each coin that does not depend on the user is
// worked out once. Then each user that has the list tosses along it in L1, and appends the columns that it keeps to
// a stretch of its own, to be counted in one long run.
type Tallies struct {
	block     Block
	threshold uint32
	users     [Sharers]sharer
	list      *sharedList
	kept      []uint32
	counts    []uint32 // for each user that has flushed, and then for all that have not
	flushed   uint64
}

type sharer struct {
	server     Key
	width      uint32
	start, end uint32 // of its stretch of kept
}

// sharedList has each entry's term in Coin.Draw, and its column. The columns end in listPad that are one past
// the block's, so a loop stops at the first that a user does not want, and whole vectors do no harm.
type sharedList struct{ spread, columns [listRoom]uint32 }

// TalliesBytes returns the memory that Tallies takes for a block of the given width.
func TalliesBytes(width int) int { return 4 * (Sharers*(stretch(width)+width+listPad) + 3*listRoom) }

// stretch is an odd number of cache lines for the usual widths, which spreads the users over the cache's sets.
func stretch(width int) int { return flushAbove + width + 3*listPad }

// Start begins a block, in which the servers keep a 1 with probability threshold/2³².
func (t *Tallies) Start(block Block, threshold uint32) {
	if t.list == nil {
		t.list = new(sharedList)
	}
	t.block, t.threshold, t.flushed = block, threshold, 0
	t.kept = Buffer(t.kept, Sharers*stretch(int(block.Width)))
	t.counts = Buffer(t.counts, (Sharers+1)*int(block.Width+listPad))
}

// Seat gives a seat below Sharers to a user with the given server, who wants the block's first width columns.
func (t *Tallies) Seat(seat int, server Key, width int) {
	start := uint32(seat * stretch(int(t.block.Width)))
	t.users[seat] = sharer{server, min(uint32(width), t.block.Width), start, start}
}

// Add tosses along node's list for the seats in the mask. The list's first lower entries have columns below the
// node. Meanwhile it starts to load next, the list of the call after this one.
func (t *Tallies) Add(seats uint64, node uint32, entries []uint32, lower int, next []uint32) {
	if seats == 0 {
		return
	}
	// A pair's bit, and so its coin, is in the row of its larger node.
	if lower > 0 {
		t.add(seats, entries[:lower], node, 0, next)
	}
	if lower < len(entries) {
		t.add(seats, entries[lower:], t.block.First, 1, next)
	}
}

// toss is the arguments of the vector forms. An entry's row is row + rising·column.
type toss struct {
	seats             uint64
	row, rising       uint32
	threshold         uint32
	shift, past       uint32
	linesForEach      uint32 // of next
	entries, next, to *uint32
	n                 int
}

func (t *Tallies) add(seats uint64, entries []uint32, row, rising uint32, next []uint32) {
	_ = t.list.columns[len(entries)+Slack]
	var full uint64
	if simd.Vector() {
		if len(next) == 0 {
			next = entries[:1]
		}
		args := toss{
			seats, row, rising, t.threshold, t.block.Shift, t.block.Width, uint32(len(next))/uint32(16*bits.OnesCount64(seats)) + 1,
			padded(entries, len(entries)), &next[0], &t.kept[0], len(entries),
		}
		if simd.Current() == simd.AVX512 {
			full = tossAVX512(&args, t.list, &t.users)
		} else {
			full = tossAVX2(&args, t.list, &t.users)
		}
	} else {
		full = t.toss(seats, entries, row, rising)
	}
	for ; full != 0; full &= full - 1 {
		t.flush(bits.TrailingZeros64(full))
	}
}

// toss returns the seats whose stretches have passed flushAbove.
func (t *Tallies) toss(seats uint64, entries []uint32, row, rising uint32) (full uint64) {
	spread, columns, shift := t.list.spread[:len(entries)], t.list.columns[:len(entries)], t.block.Shift&31
	for x, entry := range entries {
		columns[x] = entry & (1<<shift - 1)
		spread[x] = entry>>shift*spreadPosition + (row+rising*columns[x])*spreadRow
	}
	for ; seats != 0; seats &= seats - 1 {
		user := &t.users[bits.TrailingZeros64(seats)]
		coin := Coin{user.server.first, user.server.second + row, t.threshold}
		for from := 0; from < len(columns) && columns[from] < user.width; from += 64 {
			chunk := columns[from:min(from+64, len(columns))]
			for mask := coin.tossSpread(spread[from:], chunk, -rising); mask != 0; mask &= mask - 1 {
				t.kept[user.end] = chunk[bits.TrailingZeros64(mask)]
				user.end++
			}
		}
		if user.end-user.start > flushAbove {
			full |= seats & -seats
		}
	}
	return full
}

// tossSpread returns a bit for each of up to 64 entries. rising is all ones if the row rises with the column.
func (c Coin) tossSpread(spread, columns []uint32, rising uint32) (mask uint64) {
	spread = spread[:len(columns)]
	for x := len(columns) - 1; x >= 0; x-- {
		mask = pushBelow(mask, mix(spread[x]+c.first, c.second+columns[x]&rising), c.threshold)
	}
	return mask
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
