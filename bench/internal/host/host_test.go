package host

import "testing"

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
