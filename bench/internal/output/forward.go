package output

import (
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/render"
)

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

// Missing has moved to document.
const Missing = document.Missing

// Table has moved to document.
type Table document.Table

// Add appends a row.
func (t *Table) Add(cells ...string) { (*document.Table)(t).Add(cells...) }

// Fit has moved to render.
func (t *Table) Fit(width int) string { return render.Table((*document.Table)(t), width) }
