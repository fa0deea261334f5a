package store

import (
	"maps"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/engine"
)

// Trials from before version 3 have no checksum of all the code of an outside algorithm. They count for the code that
// first resumes them. The manifest keeps that choice, so that any later edit is noticed.

// versionOf names an outside algorithm as far as a folder of version 2 knows its code.
func versionOf(s axes.Setting) string {
	return strings.TrimSpace(s.Algorithm.String() + " " + s.Program)
}

// Adopt gives a new manifest the folder's choices, and makes any that are due. It returns the algorithms of those.
func (f *Folder) Adopt(m *Manifest) (adopted []engine.Algorithm) {
	present := map[string]string{}
	for _, cell := range m.Cells {
		present[versionOf(cell.Setting)] = cell.Code
	}
	m.Adopted = map[string]string{}
	maps.Copy(m.Adopted, f.Adopted)
	for id := range f.index {
		version := versionOf(id.Setting)
		if id.Setting.Code == "" && present[version] != "" && m.Adopted[version] == "" {
			m.Adopted[version] = present[version]
			adopted = append(adopted, id.Setting.Algorithm)
		}
	}
	return adopted
}

// moveAdopted files adopted trials under the checksums that they were given.
func (f *Folder) moveAdopted() {
	for _, old := range slices.Collect(maps.Keys(f.index)) {
		now := old
		now.Setting.Code = f.Adopted[versionOf(old.Setting)]
		if old.Setting.Code == "" && now != old {
			f.index[now] = inOrder(slices.Concat(f.index[now], f.index[old]))
			delete(f.index, old)
		}
	}
}
