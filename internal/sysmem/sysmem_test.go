package sysmem

import (
	"strings"
	"testing"
	"testing/fstest"
)

func TestSystemTakesTheTightestLimit(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"no cgroup": {nil, 8000 << 10},
		"version 2, limit on a parent": {map[string]string{
			"proc/self/cgroup":                   "0::/job/step\n",
			"sys/fs/cgroup/job/step/memory.max":  "max\n",
			"sys/fs/cgroup/job/memory.max":       "5000\n",
			"sys/fs/cgroup/job/memory.current":   "3000\n",
			"sys/fs/cgroup/job/memory.stat":      "anon 2000\ninactive_file 1000\n",
			"sys/fs/cgroup/elsewhere/memory.max": "1\n",
		}, 3000},
		"version 1, in a container": {map[string]string{
			"proc/self/cgroup":                           "5:cpu:/x\n4:memory:/docker/abc\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "900\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes": "100\n",
		}, 800},
	} {
		root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemTotal: 9000 kB\nMemAvailable:   8000 kB\n")}}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := system(root).Bytes; got != c.want {
			t.Errorf("%s: room for %d bytes, want %d", name, got, c.want)
		}
	}
}

func TestCheckNamesNeedLimitAndRemedy(t *testing.T) {
	err := Available(1e6).Check("the work", 2e9, "do less")
	for _, want := range []string{"2.00 GB", "1.00 MB", "do less"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v lacks %q", err, want)
		}
	}
}
