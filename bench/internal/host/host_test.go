package host

import (
	"runtime/debug"
	"testing"
)

func TestTheHardwareLineNamesProcessorAndMemory(t *testing.T) {
	core := func(designer, part string) string {
		return "processor\t: 0\nBogoMIPS\t: 50.00\nCPU implementer\t: " + designer + "\nCPU architecture: 8\nCPU variant\t: 0x1\nCPU part\t: " + part + "\n\n"
	}
	for cpuinfo, want := range map[string]string{
		"model\t\t: 85\nmodel name\t: Some Xeon\n":    "Some Xeon, ",
		core("0x41", "0xd0c") + core("0x41", "0xd0c"): "Arm Neoverse N1, ",
		core("0x41", "0xd05") + core("0x41", "0xd0b"): "Arm Cortex-A55 and Arm Cortex-A76, ",
		core("0x61", "0x000"):                         "Apple part 0x000, ",
		core("0x99", "0x123"):                         "implementer 0x99 part 0x123, ",
		"":                                            "",
	} {
		hardware := Hardware{processor([]byte(cpuinfo)), 2, 8e9, "linux/arm64", "go1"}
		if want += "8.00 GB, 2 cores, linux/arm64, go1"; hardware.String() != want {
			t.Errorf("got %q, want %q", hardware, want)
		}
	}
}

func TestTheVersionNamesTheCommitOrTheModule(t *testing.T) {
	ours := debug.Module{Path: modulePath, Version: "v0.2.0"}
	cloned := debug.Module{Path: modulePath, Version: "v0.0.0", Replace: &debug.Module{Path: "../grouprr"}}
	commit := []debug.BuildSetting{{Key: "vcs.revision", Value: "0123456789abcdef"}, {Key: "vcs.modified", Value: "true"}}
	for want, info := range map[string]debug.BuildInfo{
		"":                       {Main: debug.Module{Version: "(devel)"}, Deps: []*debug.Module{&cloned}},
		"+v0.2.0":                {Main: ours},
		"+0123456789ab.modified": {Main: ours, Settings: commit},
		"+v0.2.0+v1.0.0":         {Main: debug.Module{Path: "example.org/mine", Version: "v1.0.0"}, Deps: []*debug.Module{&ours}},
	} {
		if got := versionOf(&info); got != release+want {
			t.Errorf("got %s, want %s", got, release+want)
		}
	}
}
