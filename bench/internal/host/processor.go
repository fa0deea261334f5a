package host

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// On arm64 /proc/cpuinfo has no name, only a number for the designer and one for the core.
var (
	armDesigners = map[string]string{
		"0x41": "Arm", "0x43": "Cavium", "0x46": "Fujitsu", "0x48": "HiSilicon", "0x4e": "NVIDIA", "0x51": "Qualcomm",
		"0x61": "Apple", "0x6d": "Microsoft", "0xc0": "Ampere",
	}
	armCores = map[string]string{
		"Arm 0xd03": "Cortex-A53", "Arm 0xd05": "Cortex-A55", "Arm 0xd07": "Cortex-A57",
		"Arm 0xd08": "Cortex-A72", "Arm 0xd0b": "Cortex-A76",
		"Arm 0xd0c": "Neoverse N1", "Arm 0xd49": "Neoverse N2", "Arm 0xd8e": "Neoverse N3",
		"Arm 0xd40": "Neoverse V1", "Arm 0xd4f": "Neoverse V2", "Arm 0xd84": "Neoverse V3",
		"Fujitsu 0x001": "A64FX", "HiSilicon 0xd01": "Kunpeng 920",
	}
)

// processor names the CPU from the text of /proc/cpuinfo. An arm64 chip may have several kinds of core.
func processor(cpuinfo []byte) string {
	var kinds []string
	armCore := regexp.MustCompile(`(?s)CPU implementer\s*: (\w+).*?CPU part\s*: (\w+)`)
	for _, core := range armCore.FindAllStringSubmatch(string(cpuinfo), -1) {
		designer := cmp.Or(armDesigners[core[1]], "implementer "+core[1])
		kind := designer + " " + cmp.Or(armCores[designer+" "+core[2]], "part "+core[2])
		if !slices.Contains(kinds, kind) {
			kinds = append(kinds, kind)
		}
	}
	return cmp.Or(strings.Join(kinds, " and "), field(cpuinfo, `model name\s*: (.*)`))
}
