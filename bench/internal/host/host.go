// Package host describes the program and the machine, for stored results.
package host

import (
	"fmt"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"strconv"

	"github.com/grouprr/grouprr/internal/units"
)

const release = "0.1.0"

// Version returns the release, and the commit where the build recorded one.
func Version() string {
	version := release
	if info, known := debug.ReadBuildInfo(); known {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				version += fmt.Sprintf("+%.12s", setting.Value)
			} else if setting.Key == "vcs.modified" && setting.Value == "true" {
				version += ".modified"
			}
		}
	}
	return version
}

// Hardware is what a time was measured on. Outside Linux the CPU's name and the memory are unknown.
type Hardware struct {
	CPU         string `json:"cpu"`
	Cores       int    `json:"cores"`
	MemoryBytes int64  `json:"memory_bytes"`
	System      string `json:"system"`
	Go          string `json:"go"`
}

// Describe returns this machine's hardware.
func Describe() Hardware {
	meminfo, _ := os.ReadFile("/proc/meminfo") // no file, no match
	cpuinfo, _ := os.ReadFile("/proc/cpuinfo")
	kibibytes, _ := strconv.ParseInt(field(meminfo, `MemTotal:\s*(\d+)`), 10, 64) // zero if unknown
	return Hardware{processor(cpuinfo), runtime.NumCPU(), kibibytes << 10, runtime.GOOS + "/" + runtime.GOARCH, runtime.Version()}
}

func field(text []byte, pattern string) string {
	if match := regexp.MustCompile(pattern).FindSubmatch(text); match != nil {
		return string(match[1])
	}
	return ""
}

func (h Hardware) String() string {
	text := fmt.Sprintf("%d cores, %s, %s", h.Cores, h.System, h.Go)
	if h.MemoryBytes > 0 {
		text = units.Bytes(float64(h.MemoryBytes)) + ", " + text
	}
	if h.CPU != "" {
		text = h.CPU + ", " + text
	}
	return text
}
