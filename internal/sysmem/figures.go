package sysmem

import (
	"fmt"
	"io/fs"
	"runtime/metrics"
	"strings"
)

// heap is the Go runtime's account of its memory, in bytes.
type heap struct {
	inUse    int64 // garbage included
	free     int64 // resident, and ready to be used again
	released int64 // handed back to the system, but still mapped
}

func readHeap() heap {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(samples)
	total, free, released := int64(samples[0].Value.Uint64()), int64(samples[1].Value.Uint64()), int64(samples[2].Value.Uint64())
	return heap{total - free - released, free, released}
}

func (h heap) resident() int64 { return h.inUse + h.free }

// table is one of the kernel's files of figures, one to a line.
type table string

// readTable returns an empty table where the system has no such file.
func readTable(root fs.FS, name string) table {
	text, _ := fs.ReadFile(root, name)
	return table(text)
}

// number reads the integer that follows prefix on the first line that starts with it.
func (t table) number(prefix string) (int64, bool) {
	for line := range strings.Lines(string(t)) {
		if rest, found := strings.CutPrefix(line, prefix); found {
			var value int64
			_, err := fmt.Sscan(rest, &value)
			return value, err == nil
		}
	}
	return 0, false
}
