package sysmem

import (
	"fmt"
	"io/fs"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/internal/units"
)

// measure returns the room under the files of root, for a process that holds own and has the given cap.
func measure(root fs.FS, own heap, limit int64) Room {
	room := Room{Bytes: math.MaxInt64 / 2, Source: "this machine"}
	narrow := func(bytes int64, source string) {
		if bytes < room.Bytes {
			room = Room{Bytes: max(0, bytes), Source: source}
		}
	}
	if limit > 0 {
		narrow(limit-own.inUse, fmt.Sprintf("the memory limit of %s, less the %s in use,", units.Bytes(float64(limit)), units.Bytes(float64(own.inUse))))
	}
	machine := readTable(root, "proc/meminfo")
	swap, _ := machine.number("SwapTotal:")
	for _, p := range append(machinePool(machine), cgroupPools(root)...) {
		if limit > 0 {
			narrow(p.size+swap<<10-own.inUse, p.name)
		} else {
			narrow(p.left+own.free, p.name)
		}
	}
	limits := readTable(root, "proc/self/limits")
	for _, r := range resourceLimits {
		if allowed, set := limits.number(r.limit); set {
			mapped, _ := readTable(root, "proc/self/status").number(r.usage)
			narrow(addressRoom(allowed, mapped<<10, own), r.name)
		}
	}
	return room
}

// pool is memory that the process shares with others.
type pool struct {
	name       string
	size, left int64
}

func machinePool(meminfo table) []pool {
	size, _ := meminfo.number("MemTotal:")
	if left, known := meminfo.number("MemAvailable:"); known {
		return []pool{{"this machine", size << 10, left << 10}}
	}
	return nil
}

// cgroupLayout names the files of one cgroup version, and the lines of memory.stat that the kernel reclaims
// before it runs out. Shared memory and tmpfs count as cache too, but are on neither list of file pages.
type cgroupLayout struct {
	mount, limit, usage string
	reclaimable         []string
}

var (
	cgroupV1 = cgroupLayout{"sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", []string{"total_inactive_file ", "total_active_file "}}
	cgroupV2 = cgroupLayout{"sys/fs/cgroup", "memory.max", "memory.current", []string{"inactive_file ", "active_file ", "slab_reclaimable "}}
)

// cgroupPools returns the groups that enclose the process and have a limit.
func cgroupPools(root fs.FS) (pools []pool) {
	for line := range strings.Lines(string(readTable(root, "proc/self/cgroup"))) {
		switch fields := strings.SplitN(strings.TrimSpace(line), ":", 3); {
		case len(fields) != 3:
		case fields[1] == "":
			pools = append(pools, cgroupV2.pools(root, fields[2])...)
		case slices.Contains(strings.Split(fields[1], ","), "memory"):
			pools = append(pools, cgroupV1.pools(root, fields[2])...)
		}
	}
	return pools
}

func (c cgroupLayout) pools(root fs.FS, group string) (pools []pool) {
	const unlimited = 1 << 62 // version 1 writes a number above this for no limit
	for group = path.Join("/", group); ; group = path.Dir(group) {
		read := func(name string) table { return readTable(root, path.Join(c.mount, group, name)) }
		if limit, set := read(c.limit).number(""); set && limit < unlimited {
			used, _ := read(c.usage).number("")
			stat := read("memory.stat")
			for _, line := range c.reclaimable {
				cache, _ := stat.number(line)
				used -= cache
			}
			pools = append(pools, pool{"the cgroup's limit", limit, limit - max(0, used)})
		}
		if group == "/" {
			return pools
		}
	}
}

// resourceLimits has the lines of /proc/self/limits and /proc/self/status for the limits on address space.
var resourceLimits = []struct{ name, limit, usage string }{
	{"the limit on address space (ulimit -v)", "Max address space", "VmSize:"},
	{"the limit on data (ulimit -d)", "Max data size", "VmData:"},
}

// addressRoom returns the room under a limit on what the process has mapped. Go cannot recover from passing one,
// never unmaps its heap, and needs an unbroken range for each array. So only a share of the range is promised, and
// the rest is left for the holes between arrays, for new threads, and for rounding up to a whole arena.
func addressRoom(allowed, mapped int64, own heap) int64 {
	const share, arena = 0.7, 64 << 20
	span := float64(allowed - mapped + own.resident() + own.released)
	return int64(max(share*span-arena, min(share*span, arena/2))) - own.inUse
}
