// Package kernel holds the inner loops of the sketch protocol. Each has a pure Go form, which defines it and
// builds everywhere, and vector forms that give the same result.
//
// The signed cap looks sequential, but is not quite. While row k is visited, each lower neighbour j takes one
// term, so those limits are independent and fill a vector. Only k's own allowance runs along the row, and k
// starts the row with all of it. So a row is first counted as if k had no limit; in the few rows where that is
// too much, the excess is handed back from the end, which is where the limit would have cut.
package kernel

import (
	"context"
	"slices"
)

// blockSize is how many neighbours a kernel takes at a time.
const blockSize = 32

// lane is a type for terms and allowances.
type lane interface{ int16 | int32 }

// block is the state of 32 neighbours. Those not yet reached have nothing left, so a kernel may run over them.
type block[T lane] struct {
	left    [2][blockSize]T // of the positive and the negative allowance
	counted [blockSize]T    // in the last row, with its sign
}

// sums is a row's terms before the cap, and what was counted of each sign.
type sums struct {
	raw     int64
	counted [2]int64
}

// spend is the Go form of one lane's step.
func (b *block[T]) spend(x int, term T, s *sums) {
	up := min(max(term, 0), b.left[0][x])
	down := min(max(-term, 0), b.left[1][x])
	b.left[0][x] -= up
	b.left[1][x] -= down
	b.counted[x] = up - down
	s.raw += int64(term)
	s.counted[0] += int64(up)
	s.counted[1] += int64(down)
}

// Totals is a user's sum of terms, without and with the cap.
type Totals struct{ Raw, Capped float64 }

// ledger keeps the allowances of one user's neighbours.
//
// An allowance may be far larger than a lane. The lane then holds as much as fits, the rest waits in reserve, and
// lanes are topped up before any could run out while it still has a reserve.
type ledger[T lane] struct {
	blocks    []block[T]
	reserve   [][2]int64 // empty if the allowance fits a lane
	allowance int64
	top       int64 // the most that a lane holds
	safe      int64 // the least that is left in any lane with a reserve
	Totals

	// Progress, if set, is told after every few thousand rows of a list how many terms those had.
	Progress func(terms int64)
}

func (l *ledger[T]) open(neighbors int, allowance, top int64) {
	blocks := (neighbors + blockSize - 1) / blockSize
	l.blocks, l.reserve = aligned(l.blocks, blocks), l.reserve[:0]
	clear(l.blocks)
	if allowance > top {
		l.reserve = slices.Grow(l.reserve, neighbors)[:neighbors]
	}
	l.allowance, l.top, l.safe, l.Totals = allowance, top, top, Totals{}
}

func (l *ledger[T]) set(j, sign int, left int64) {
	held := min(left, l.top)
	l.blocks[uint(j)/blockSize].left[sign&1][uint(j)%blockSize] = T(held)
	if len(l.reserve) > 0 {
		l.reserve[j][sign&1] = left - held
	}
}

// prepare makes sure that the first k lanes are exact for terms up to the given size.
func (l *ledger[T]) prepare(k int, largest int64) {
	l.safe -= largest
	if l.safe < 0 && len(l.reserve) > 0 {
		l.topUp(k, largest)
	}
}

func (l *ledger[T]) topUp(k int, largest int64) {
	for j := range k {
		for sign, reserve := range l.reserve[j] {
			l.set(j, sign, reserve+int64(l.blocks[j/blockSize].left[sign][j%blockSize]))
		}
	}
	l.safe = l.top - largest
}

// stretch returns how many of k neighbours a kernel may take before a lane of its sums could overflow. Each
// lane gains up to perBlock from a block.
func (l *ledger[T]) stretch(k int, perBlock int64) int {
	if int64(k/blockSize+1)*perBlock <= l.top {
		return k
	}
	return int(l.top/perBlock) * blockSize
}

// settle applies neighbour k's own allowance to its row, and gives it what remains.
func (l *ledger[T]) settle(k int, s *sums) {
	if max(s.counted[0], s.counted[1]) > l.allowance {
		l.handBack(k, s)
	}
	l.set(k, 0, l.allowance-s.counted[0])
	l.set(k, 1, l.allowance-s.counted[1])
	l.Raw += float64(s.raw)
	l.Capped += float64(s.counted[0] - s.counted[1])
}

func (l *ledger[T]) handBack(k int, s *sums) {
	for sign, direction := range [2]T{1, -1} {
		excess := s.counted[sign] - l.allowance
		for j := uint(k - 1); excess > 0; j-- {
			b, x := &l.blocks[j/blockSize], j%blockSize
			back := min(excess, int64(max(0, direction*b.counted[x])))
			b.left[sign][x] += T(back)
			excess -= back
		}
		s.counted[sign] = min(s.counted[sign], l.allowance)
	}
}

// stopEvery is how many rows pass between two looks at whether to stop.
const stopEvery = 4096

// goesOn reports whether to count row k. Now and then it looks at ctx, and reports progress.
func (l *ledger[T]) goesOn(ctx context.Context, k int) bool {
	return k%stopEvery != stopEvery-1 || l.look(ctx, k)
}

func (l *ledger[T]) look(ctx context.Context, k int) bool {
	if l.Progress != nil {
		l.Progress(stopEvery * int64(k-stopEvery/2))
	}
	return ctx.Err() == nil
}

// aligned returns n values in the space of old, or else in new space that starts on a cache line. The allocator
// puts anything as large as this on a page of its own.
func aligned[T any](old []T, n int) []T {
	const fewest = 512
	if n > cap(old) {
		return make([]T, n, max(fewest, 2*n))
	}
	return old[:n]
}
