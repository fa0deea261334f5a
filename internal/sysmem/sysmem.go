// Package sysmem tells how much more memory this process may take.
package sysmem

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"runtime/metrics"
	"strconv"
	"strings"

	"github.com/grouprr/grouprr/internal/units"
)

// Room is the memory that can still be allocated, and what sets that limit.
type Room struct {
	Bytes  int64
	Source string
}

// Available returns the least of the machine's available memory, the room left in each enclosing cgroup,
// and what remains of limit, a cap on the whole process (0 for none). Where the system tells nothing, as
// outside Linux, only limit counts.
func Available(limit int64) Room {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
	}
	metrics.Read(samples)
	reusable := int64(samples[2].Value.Uint64())
	inUse := int64(samples[0].Value.Uint64()-samples[1].Value.Uint64()) - reusable
	room := system(os.DirFS("/"))
	room.Bytes += reusable
	if limit > 0 && limit-inUse < room.Bytes {
		return Room{max(0, limit-inUse), fmt.Sprintf("the memory limit of %s, less the %s in use,", units.Bytes(float64(limit)), units.Bytes(float64(inUse)))}
	}
	return room
}

// Check returns an error that says what the work needs and what to change, unless need bytes fit.
func (r Room) Check(work string, need float64, remedy string) error {
	if need <= float64(r.Bytes) {
		return nil
	}
	return fmt.Errorf("%s needs about %s of memory, but %s leaves %s; %s",
		work, units.Bytes(need), r.Source, units.Bytes(float64(r.Bytes)), remedy)
}

// cgroupLayout names the files of one cgroup version.
type cgroupLayout struct{ mount, limit, usage, reclaimable string }

var (
	cgroupV1 = cgroupLayout{"sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"}
	cgroupV2 = cgroupLayout{"sys/fs/cgroup", "memory.max", "memory.current", "inactive_file"}
)

func system(root fs.FS) Room {
	room := Room{math.MaxInt64 / 2, "this machine"}
	if kibibytes, ok := number(root, "proc/meminfo", "MemAvailable:"); ok {
		room.Bytes = kibibytes << 10
	}
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // no file, no cgroups
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) != 3 {
			continue
		}
		layout := cgroupV2
		if strings.Contains(fields[1], "memory") {
			layout = cgroupV1
		} else if fields[1] != "" {
			continue
		}
		if left := layout.room(root, path.Join("/", fields[2])); left < room.Bytes {
			room = Room{left, "the cgroup's limit"}
		}
	}
	return room
}

// room returns the least room in the group and its ancestors.
func (c cgroupLayout) room(root fs.FS, group string) int64 {
	least := int64(math.MaxInt64)
	for ; ; group = path.Dir(group) {
		dir := path.Join(c.mount, group)
		if limit, ok := number(root, path.Join(dir, c.limit), ""); ok {
			usage, _ := number(root, path.Join(dir, c.usage), "")
			cache, _ := number(root, path.Join(dir, "memory.stat"), c.reclaimable+" ")
			least = min(least, max(0, limit-max(0, usage-cache)))
		}
		if group == "/" {
			return least
		}
	}
}

// number reads the integer that follows prefix on the first line that starts with it.
func number(root fs.FS, name, prefix string) (int64, bool) {
	text, err := fs.ReadFile(root, name)
	if err != nil {
		return 0, false
	}
	for line := range strings.Lines(string(text)) {
		rest, found := strings.CutPrefix(line, prefix)
		if fields := strings.Fields(rest); found && len(fields) > 0 {
			value, err := strconv.ParseInt(fields[0], 10, 64)
			return value, err == nil
		}
	}
	return 0, false
}
