package render

import (
	"slices"

	"github.com/rivo/uniseg"

	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/prose"
)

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

// Blocks deals the columns to as few blocks as fit the width, each with the labels first. Before it starts another
// block, it breaks headers and prose into lines.
func Blocks(t *document.Table, width int, fold []string) (blocks []block) {
	const leastProse = 20
	whole, least := make([]int, len(t.Header)), make([]int, len(t.Header))
	var labels []int
	for c, name := range t.Header {
		longestWord := 0
		for _, row := range t.Rows {
			least[c], longestWord = max(least[c], uniseg.StringWidth(row[c])), max(longestWord, widestWord(row[c]))
		}
		if whole[c] = max(least[c], uniseg.StringWidth(name)); c < t.Labels {
			labels = append(labels, c)
		} else if t.IsText(c) {
			least[c] = min(least[c], max(leastProse, min(longestWord, width/3)))
		}
		least[c] = max(least[c], widestWord(name))
	}
	if total(least) > width { // the labels must leave room for a few other columns, and for the widest
		narrow(least[:t.Labels], width-len(gap)-slices.Max(append([]int{width * 2 / 5}, least[t.Labels:]...)))
	}
	columns := slices.Clone(labels)
	for c := t.Labels; c < len(t.Header); c++ {
		folds := total(least) > width && len(blocks) == 0 && slices.Contains(fold, t.Header[c])
		if len(columns) > t.Labels && (folds || total(pick(least, columns))+len(gap)+least[c] > width) {
			blocks, columns = append(blocks, newBlock(t, columns, whole, least, width)), slices.Clone(labels)
		}
		columns = append(columns, c)
	}
	return append(blocks, newBlock(t, columns, whole, least, width))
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

// newBlock gives each column its least width, and what is left over to prose first and then to headers.
func newBlock(t *document.Table, columns, whole, least []int, width int) block {
	b := block{widths: pick(least, columns)}
	for _, c := range columns {
		b.isText = append(b.isText, t.IsText(c))
	}
	for _, text := range []bool{true, false} {
		for at, c := range slices.Backward(columns) {
			if wish, spare := whole[c]-b.widths[at], max(0, width-b.width()); b.isText[at] == text && (text || wish <= spare) {
				b.widths[at] += min(wish, spare)
			}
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
	broken, height := make([][]string, len(cells)), 0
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
