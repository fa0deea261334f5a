//go:build unix && !linux

package child

// These systems give orphans to init, so only the program's process group can be ended.

func adoptOrphans() {}

func children() []int { return nil }
