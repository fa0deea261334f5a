// Package sysmem tells how much more memory this process may take, and how much it took.
package sysmem

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"runtime"

	"github.com/grouprr/grouprr/internal/units"
)

// Room is the memory that can still be allocated, and what sets that limit.
type Room struct {
	Bytes  int64
	Source string
	again  func() Room // measures it anew
}

// Available returns the room that the process has. limit is a cap on the whole process, or 0 for none.
//
// Without a cap, the room is the least of what the machine has available and what is left in each enclosing
// cgroup. Those figures are estimates, so a cap overrules them. It does not overrule what can never be had: more
// than the machine or a cgroup holds with swap, or than ulimit -v and -d allow. Outside Linux only a cap counts.
func Available(limit int64) Room {
	own := readHeap()
	room := measure(os.DirFS("/"), own, cmp.Or(limit, collector.stated()))
	collector.confine(own.inUse + room.Bytes)
	room.again = func() Room { return Available(limit) }
	return room
}

// Check returns an error that says what the work needs and what to change, unless need bytes fit. Before it
// refuses, it collects the garbage and looks again.
func (r Room) Check(work string, need float64, remedy string) error {
	if need > float64(r.Bytes) && r.again != nil {
		runtime.GC()
		r = r.again()
	}
	if need <= float64(r.Bytes) {
		return nil
	}
	return fmt.Errorf("%s needs about %s of memory, but %s leaves %s; %s",
		work, units.Bytes(need), r.Source, units.Bytes(float64(r.Bytes)), remedy)
}

type limitKey struct{}

// WithLimit returns a context under which Need holds the whole process to limit bytes (0 for no cap).
func WithLimit(ctx context.Context, limit int64) context.Context {
	return context.WithValue(ctx, limitKey{}, limit)
}

// Need is Check of what is Available, for work that is not handed a cap. It lets less than a megabyte pass unasked.
func Need(ctx context.Context, work string, need float64, remedy string) error {
	if need < 1e6 {
		return nil
	}
	limit, _ := ctx.Value(limitKey{}).(int64)
	return Available(limit).Check(work, need, remedy)
}
