// Package prose words and wraps sentences for people.
package prose

import (
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
	"golang.org/x/term"

	"github.com/grouprr/grouprr/internal/units"
)

// Printable returns text with its control characters spelt out, so that it stays on one line and cannot
// steer a terminal.
func Printable(text string) string {
	var clean strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) {
			clean.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			clean.WriteRune(r)
		}
	}
	return clean.String()
}

// DefaultWidth is the columns that text for people is fitted to where no terminal says otherwise.
const DefaultWidth = 80

// Width returns the columns of the terminal that w writes to, or DefaultWidth and false if there is none.
func Width(w io.Writer) (columns int, terminal bool) {
	if file, isFile := w.(*os.File); isFile && term.IsTerminal(int(file.Fd())) {
		if columns, _, err := term.GetSize(int(file.Fd())); err == nil && columns > 0 {
			return max(columns, DefaultWidth/2), true
		}
		return DefaultWidth, true
	}
	return DefaultWidth, false
}

// Wrap returns a paragraph in lines of at most width columns, each after the first behind an indent.
func Wrap(paragraph string, width int, indent string) string {
	return strings.Join(BreakLines(Printable(paragraph), width-len(indent)), "\n"+indent) + "\n"
}

// unbroken finds the spaces at which a line should not end: around = and ±, and before a unit.
var unbroken = regexp.MustCompile(` [=±] |edge ε|\d (?:[KMGT]?B|[µm]?s|trials?|nodes)\b`)

// Words splits printable text at the spaces where a line may end.
func Words(text string) []string {
	const glue = "\x00" // printable text has none
	glued := func(phrase string) string { return strings.ReplaceAll(phrase, " ", glue) }
	words := strings.Fields(unbroken.ReplaceAllStringFunc(text, glued))
	for at, word := range words {
		words[at] = strings.ReplaceAll(word, glue, " ")
	}
	return words
}

// BreakLines breaks text at spaces, and within a word only if that is too long for a line. There is always a line.
func BreakLines(text string, width int) []string {
	if uniseg.StringWidth(text) <= width {
		return []string{text}
	}
	lines := []string{""}
	for _, word := range Words(text) {
		if last := &lines[len(lines)-1]; *last != "" && uniseg.StringWidth(*last+" "+word) <= width {
			*last += " "
		} else if *last != "" {
			lines = append(lines, "")
		}
		for characters := uniseg.NewGraphemes(word); characters.Next(); {
			if last := lines[len(lines)-1]; last != "" && uniseg.StringWidth(last)+characters.Width() > width {
				lines = append(lines, "")
			}
			lines[len(lines)-1] += characters.Str()
		}
	}
	return lines
}

// List joins names as a sentence would, and gives only a count for those after the first most.
func List(names []string, most int) string {
	if len(names) > most+1 {
		names = append(slices.Clone(names[:most]), fmt.Sprint(len(names)-most, " more"))
	}
	if len(names) < 2 {
		return strings.Join(names, "")
	}
	return strings.Join(names[:len(names)-1], ", ") + " and " + names[len(names)-1]
}

// Plural writes a count of things, such as "1 trial" or "2 trials".
func Plural(count int, thing string) string {
	if count != 1 {
		thing += "s"
	}
	return units.Count(count) + " " + thing
}

// Note writes a remark: fitted to a terminal, and elsewhere on one line, for scripts. A failure to write it is no
// reason to stop the work.
func Note(w io.Writer, remark string) {
	text := Printable(remark) + "\n"
	if columns, terminal := Width(w); terminal {
		text = Wrap(remark, columns, "  ")
	}
	_, _ = io.WriteString(w, text)
}
