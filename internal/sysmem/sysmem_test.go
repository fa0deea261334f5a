package sysmem

import (
	"math"
	"runtime/debug"
	"strings"
	"testing"
	"testing/fstest"
)

type files = map[string]string

const megabyte = 1 << 20

func TestTheTightestLimitSetsTheRoom(t *testing.T) {
	busy := files{
		"proc/self/cgroup":             "0::/\n",
		"sys/fs/cgroup/memory.max":     "5000\n",
		"sys/fs/cgroup/memory.current": "4900\n",
	}
	ulimit := func(line string) files {
		return files{
			"proc/meminfo":     "MemTotal: 90000000 kB\nMemAvailable: 80000000 kB\n",
			"proc/self/limits": "Max stack size  8388608  unlimited  bytes\n" + line,
			"proc/self/status": "VmSize:\t 1024000 kB\nVmData:\t 512000 kB\n",
		}
	}
	for name, c := range map[string]struct {
		files       files
		limit, want int64
		source      string
	}{
		"no cgroup": {nil, 0, 8000 << 10, "machine"},
		"version 2, limit on a parent": {files{
			"proc/self/cgroup":                   "0::/job/step\n",
			"sys/fs/cgroup/job/step/memory.max":  "max\n",
			"sys/fs/cgroup/job/memory.max":       "5000\n",
			"sys/fs/cgroup/job/memory.current":   "4900\n",
			"sys/fs/cgroup/job/memory.stat":      "anon 1000\nfile 3800\nshmem 800\ninactive_file 1000\nactive_file 2000\nslab_reclaimable 100\n",
			"sys/fs/cgroup/elsewhere/memory.max": "1\n",
		}, 0, 3200, "cgroup"},
		"version 1, in a container": {files{
			"proc/self/cgroup":                           "5:cpu:/x\n4:memory:/docker/abc\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "900\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes": "890\n",
			"sys/fs/cgroup/memory/memory.stat":           "active_file 1\ntotal_inactive_file 90\ntotal_active_file 700\n",
		}, 0, 800, "cgroup"},
		"a busy cgroup":                  {busy, 0, 100, "cgroup"},
		"a cap overrules what is left":   {busy, 3000, 3000, "memory limit"},
		"but not the cgroup's size":      {busy, 7000, 5000, "cgroup"},
		"nor the machine's":              {nil, 1e9, 9000 << 10, "machine"},
		"ulimit -v":                      {ulimit("Max address space  2097152000  unlimited  bytes\n"), 0, 636 * megabyte, "ulimit -v"},
		"ulimit -d, with a cap above it": {ulimit("Max data size  1572864000  unlimited  bytes\n"), 1e10, 636 * megabyte, "ulimit -d"},
		"no ulimit":                      {ulimit("Max address space  unlimited  unlimited  bytes\n"), 0, 80000000 << 10, "machine"},
	} {
		root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemTotal: 9000 kB\nMemAvailable:   8000 kB\n")}}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := measure(root, heap{}, c.limit); got.Bytes != c.want || !strings.Contains(got.Source, c.source) {
			t.Errorf("%s: %s leaves %d bytes, want %d under %s", name, got.Source, got.Bytes, c.want, c.source)
		}
	}
}

func TestAddressSpaceThatTheHeapHasFreedCountsAsRoom(t *testing.T) {
	before := addressRoom(4000*megabyte, 1000*megabyte, heap{})
	if after := addressRoom(4000*megabyte, 3000*megabyte, heap{free: 500 * megabyte, released: 1500 * megabyte}); after != before {
		t.Fatalf("room for %d bytes before a trial, and for %d after it", before, after)
	}
}

func TestCheckNamesNeedLimitAndRemedy(t *testing.T) {
	err := Need(WithLimit(t.Context(), 1e6), "the work", 2e9, "do less")
	for _, want := range []string{"2.00 GB", "1.00 MB", "do less"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v lacks %q", err, want)
		}
	}
}

func TestCheckDoesNotCountGarbage(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	touch(80 * megabyte)
	if err := Available(100*megabyte).Check("the work", 50*megabyte, ""); err != nil {
		t.Fatal(err)
	}
}

func TestOnlyAnOwnedCollectorsLimitIsACap(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(math.MaxInt64))
	defer func() { collector = collectorLimit{} }()
	debug.SetMemoryLimit(200 * megabyte)
	for range 2 { // as a library, and then as a command that was started with GOMEMLIMIT
		if room := Available(0); strings.Contains(room.Source, "memory limit") {
			t.Fatalf("a hint became a cap: %+v", room)
		}
		OwnCollector()
	}
	debug.SetMemoryLimit(100 * megabyte)
	for range 2 {
		if room := Available(0); room.Bytes > 100*megabyte {
			t.Fatalf("the cap was lost: %+v", room)
		}
	}
}
