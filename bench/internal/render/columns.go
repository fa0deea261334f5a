package render

import (
	"slices"

	"github.com/rivo/uniseg"

	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/prose"
)

// This file fits a table into a width, for the terminal and for LaTeX. It first breaks headers and prose into lines.
// If that is not enough, it deals the columns to several blocks, each of which repeats the labels.

// gap parts two columns.
const gap = "  "

// block is some of a table's columns, with their cells broken into lines.
type block struct {
	widths []int
	isText []bool
	header [][]string   // by line and column
	rows   [][][]string // by row, line and column
}

func (b block) width() int { return total(b.widths) }

func total(widths []int) (sum int) {
	for _, width := range widths {
		sum += width + len(gap)
	}
	return sum - len(gap)
}

func pick[T any](all []T, columns []int) (picked []T) {
	for _, c := range columns {
		picked = append(picked, all[c])
	}
	return picked
}

// spelt returns a copy of a table with every cell changed by spell, and with short rows filled up.
func spelt(t *document.Table, spell func(string) string) *document.Table {
	changed := t.Clone()
	for r, row := range t.Rows {
		changed.Rows[r] = make([]string, len(t.Header))
		for c, cell := range row {
			changed.Rows[r][c] = spell(cell)
		}
	}
	return changed
}

// columnWidths returns what each column takes with no line broken, and the least that it can do with.
func columnWidths(t *document.Table, width int) (whole, least []int) {
	const leastProse = 20
	for c, name := range t.Header {
		widestCell, longestWord := 0, 0
		for _, row := range t.Rows {
			widestCell = max(widestCell, uniseg.StringWidth(row[c]))
			longestWord = max(longestWord, widestWord(row[c]))
		}
		whole = append(whole, max(widestCell, uniseg.StringWidth(name)))
		if c >= t.Labels && t.IsText(c) { // only prose is broken, and a very long word with it
			widestCell = min(widestCell, max(leastProse, min(longestWord, width/3)))
		}
		least = append(least, max(widestCell, widestWord(name)))
	}
	if total(least) > width { // the labels must leave room for a few other columns, and for the widest
		forOthers := slices.Max(append([]int{width * 2 / 5}, least[t.Labels:]...))
		narrow(least[:t.Labels], width-len(gap)-forOthers)
	}
	return whole, least
}

// blocks deals the columns to as few blocks as fit the width.
func blocks(t *document.Table, width int) (all []block) {
	whole, least := columnWidths(t, width)
	var labels []int
	for c := range t.Labels {
		labels = append(labels, c)
	}
	columns := slices.Clone(labels)
	for c := t.Labels; c < len(t.Header); c++ {
		folds := total(least) > width && len(all) == 0 && slices.Contains(t.Fold, t.Header[c])
		full := total(pick(least, columns))+len(gap)+least[c] > width
		if len(columns) > t.Labels && (folds || full) {
			all = append(all, newBlock(t, columns, whole, least, width))
			columns = slices.Clone(labels)
		}
		columns = append(columns, c)
	}
	return append(all, newBlock(t, columns, whole, least, width))
}

func widestWord(text string) (width int) {
	for _, word := range prose.Words(text) {
		width = max(width, uniseg.StringWidth(word))
	}
	return width
}

// narrow takes from the widest columns until all fit the width, or none can give more.
func narrow(widths []int, width int) {
	for len(widths) > 0 && total(widths) > width && slices.Max(widths) > 2 {
		widths[slices.Index(widths, slices.Max(widths))]--
	}
}

// newBlock gives each column its least width. What is left over goes to text first, and then to those headers of
// figures that it brings onto one line.
func newBlock(t *document.Table, columns, whole, least []int, width int) block {
	b := block{widths: pick(least, columns)}
	for _, c := range columns {
		b.isText = append(b.isText, t.IsText(c))
	}
	spare := func() int { return max(0, width-b.width()) }
	for at, c := range slices.Backward(columns) {
		if b.isText[at] {
			b.widths[at] += min(whole[c]-b.widths[at], spare())
		}
	}
	for at, c := range slices.Backward(columns) {
		if !b.isText[at] && whole[c]-b.widths[at] <= spare() {
			b.widths[at] = whole[c]
		}
	}
	b.header = b.lines(pick(t.Header, columns), true)
	for _, row := range t.Rows {
		b.rows = append(b.rows, b.lines(pick(row, columns), false))
	}
	return b
}

// lines breaks a row's cells into lines, and sets the shorter cells at the top or at the bottom.
func (b block) lines(cells []string, atBottom bool) [][]string {
	broken := make([][]string, len(cells))
	height := 0
	for c, cell := range cells {
		broken[c] = prose.BreakLines(cell, b.widths[c])
		height = max(height, len(broken[c]))
	}
	lines := make([][]string, height)
	for number := range lines {
		lines[number] = make([]string, len(cells))
	}
	for c, parts := range broken {
		for number, part := range parts {
			if atBottom {
				number += height - len(parts)
			}
			lines[number][c] = part
		}
	}
	return lines
}
