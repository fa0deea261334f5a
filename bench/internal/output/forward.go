package output

import "github.com/grouprr/grouprr/bench/internal/prose"

// DefaultWidth has moved to prose.
const DefaultWidth = prose.DefaultWidth

// These have moved to prose.
var (
	Printable = prose.Printable
	Width     = prose.Width
	Wrap      = prose.Wrap
	List      = prose.List
	Plural    = prose.Plural
	Note      = prose.Note
)
