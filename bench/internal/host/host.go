// Package host describes the program and the machine, for stored results.
package host

import (
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"strconv"
	"sync"

	"github.com/grouprr/grouprr/internal/units"
)

const release = "0.1.0"

// Version returns the release, and the commit or the module's version where the build recorded one.
func Version() string {
	info, known := debug.ReadBuildInfo()
	if !known {
		return release
	}
	return versionOf(info)
}

const modulePath = "github.com/grouprr/grouprr"

// versionOf names both modules for a command that a user's module has built: ours, and then theirs.
func versionOf(info *debug.BuildInfo) string {
	version := release
	for _, module := range info.Deps {
		if module.Path == modulePath && module.Replace == nil {
			version += "+" + module.Version
		}
	}
	settings := map[string]string{}
	for _, setting := range info.Settings {
		settings[setting.Key] = setting.Value
	}
	switch {
	case settings["vcs.revision"] != "":
		version += fmt.Sprintf("+%.12s", settings["vcs.revision"])
	case info.Main.Version != "" && info.Main.Version != "(devel)": // from go install, which has no repository
		version += "+" + info.Main.Version
	}
	if settings["vcs.modified"] == "true" {
		version += ".modified"
	}
	return version
}

// Build returns a checksum of the running executable, which tells apart two builds of one version. Two CRCs give
// 64 bits, and take far less time than a cryptographic hash of so large a file.
var Build = sync.OnceValues(func() (string, error) {
	file, err := os.Open(Executable())
	if err != nil {
		return "", err
	}
	defer file.Close() //nolint:errcheck // only read from
	first, second := crc32.NewIEEE(), crc32.New(crc32.MakeTable(crc32.Castagnoli))
	if _, err := io.Copy(io.MultiWriter(first, second), file); err != nil {
		return "", err
	}
	return fmt.Sprintf("%08x%08x", first.Sum32(), second.Sum32()), nil
})

// Executable returns a path from which to read the running executable. On Linux it leads there even after a new
// build has taken the file's name.
func Executable() string {
	const self = "/proc/self/exe"
	if _, err := os.Stat(self); err == nil {
		return self
	}
	path, _ := os.Executable() // if it is unknown, opening it fails
	return path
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
	return Hardware{
		CPU: processor(cpuinfo), Cores: runtime.NumCPU(), MemoryBytes: kibibytes << 10,
		System: runtime.GOOS + "/" + runtime.GOARCH, Go: runtime.Version(),
	}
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
