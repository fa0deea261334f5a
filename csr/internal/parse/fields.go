package parse

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"unicode"
	"unicode/utf8"
)

// delimiter separates the fields of an edge list. blanks stands for any run of spaces and tabs.
type delimiter byte

const blanks delimiter = ' '

// delimiters lists them all, in the order in which they are tried.
var delimiters = []delimiter{'\t', ';', ',', '|', blanks}

func (d delimiter) String() string {
	return map[delimiter]string{blanks: "space", '\t': "tab", ',': "comma", ';': "semicolon", '|': "bar"}[d]
}

// Delimiter returns the character that has the given name, or 0.
func Delimiter(name string) byte {
	for _, d := range delimiters {
		if name == d.String() || name == string(rune(d)) {
			return byte(d)
		}
	}
	return 0
}

// remark matches a number with a comment after it. In a name, a # is no comment.
var remark = regexp.MustCompile(`^\s*[+-]?\d+(\s+[#%])`)

func errOneField(line []byte) error {
	return fmt.Errorf("%s has one field, but an edge needs two", excerpt(line))
}

func trim(field []byte) []byte {
	if len(field) > 0 && field[0]-'!' < utf8.RuneSelf-'!' && field[len(field)-1]-'!' < utf8.RuneSelf-'!' {
		return field
	}
	return bytes.TrimFunc(field, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' })
}

// cut returns the line's first field, trimmed and unquoted, and what follows it. networkx's {…} ends the fields.
// before is how many fields were cut from the line already. closed is false if the line ends inside quotes.
func (d delimiter) cut(line []byte, before int) (field, rest []byte, closed bool) {
	for len(line) > 0 && (line[0] == ' ' || line[0] == '\t' && d != '\t') {
		line = line[1:]
	}
	if len(line) == 0 || line[0] == '{' && before >= 2 {
		return nil, nil, true
	}
	if line[0] == '"' {
		field, line, closed = unquote(line)
		if !closed {
			return field, nil, false
		}
	}
	end := d.end(line)
	switch {
	case field == nil && d != blanks && before > 0 && hasRemark(line[:end]):
		field, end = line[:remark.FindSubmatchIndex(line[:end])[2]], len(line)
	case field == nil:
		field = line[:end]
	case end > 0:
		field = slices.Concat(field, line[:end])
	}
	return trim(field), line[min(end+1, len(line)):], true
}

func hasRemark(field []byte) bool { return bytes.ContainsAny(field, "#%") && remark.Match(field) }

// split appends the line's fields, up to mostFields, without empty ones at the end.
func (d delimiter) split(fields [][]byte, line []byte) (all [][]byte, closed bool) {
	for len(line) > 0 && len(fields) < mostFields {
		var field []byte
		field, line, closed = d.cut(line, len(fields))
		if !closed {
			return append(fields, field), false
		}
		fields = append(fields, field)
	}
	for len(fields) > 0 && len(fields[len(fields)-1]) == 0 {
		fields = fields[:len(fields)-1]
	}
	return fields, true
}

// endsInQuotes reports whether the line's last field opens a quote and does not close it.
func (d delimiter) endsInQuotes(line []byte) bool {
	closed := true
	for before := 0; len(line) > 0; before++ {
		_, line, closed = d.cut(line, before)
	}
	return !closed
}

// end returns the length of an unquoted field. Between blanks, a tuple such as (0, 1) is one field.
func (d delimiter) end(line []byte) int {
	at := 0
	if d == blanks && len(line) > 0 && line[0] == '(' {
		at = max(0, bytes.IndexByte(line[:min(len(line), 1000)], ')'))
	}
	also := byte(d)
	if d == blanks {
		also = '\t'
	}
	for offset, c := range line[at:] {
		if c == byte(d) || c == also {
			return at + offset
		}
	}
	return len(line)
}

// unquote reads a field in double quotes, in which two quotes stand for one.
func unquote(line []byte) (field, rest []byte, closed bool) {
	for at := 1; at < len(line); at++ {
		if line[at] != '"' {
			continue
		}
		if at+1 == len(line) || line[at+1] != '"' {
			if field = line[1:at]; bytes.IndexByte(field, '"') >= 0 {
				field = bytes.ReplaceAll(field, []byte(`""`), []byte(`"`))
			}
			return field, line[at+1:], true
		}
		at++
	}
	return line[1:], nil, false
}

var (
	enclosed = regexp.MustCompile(`"[^"]*"|\{.*\}|\{.*|\([^()]*\)|\s[#%]\s.*`)
	// A first field that is really two ids, or that ends in another delimiter.
	twoNumbers = regexp.MustCompile(`^[+-]?\d+:?[ \t,;]+[+-]?\d+($|[ \t,;])|[,;]$`)
)

func (d delimiter) isIn(line sampleLine) bool {
	return d == blanks || bytes.IndexByte(line.text, byte(d)) >= 0
}

// isInAny reports whether some line has the delimiter outside quotes, after a first field that is not two ids.
func (d delimiter) isInAny(lines []sampleLine) bool {
	return d == blanks || slices.ContainsFunc(lines, func(line sampleLine) bool {
		first, _, found := bytes.Cut(trim(enclosed.ReplaceAll(line.start(), []byte("q"))), []byte{byte(d)})
		return found && (!twoNumbers.Match(first) || grouped.Match(first))
	})
}

// anyDelimiter picks the first delimiter that some line has. It is for adjacency lists, where most lines may have none.
func anyDelimiter(sample []sampleLine) delimiter {
	return delimiters[slices.IndexFunc(delimiters, func(d delimiter) bool { return d.isInAny(sample) })]
}

// chooseDelimiter picks the delimiter that most of the sample's lines have outside quotes, unless it leaves
// the first field looking like both ids, as the comma of a decimal weight would.
func chooseDelimiter(sample []sampleLine) delimiter {
	for _, d := range delimiters[:len(delimiters)-1] {
		if !slices.ContainsFunc(sample, d.isIn) {
			continue
		}
		votes, voters := 0, 0
		for at, line := range sample {
			mayBeTitle, oneField := len(sample) > 1 && at == 0, !bytes.ContainsAny(trim(line.start()), " \t,;|")
			if mayBeTitle || oneField {
				continue
			}
			first, rest, found := bytes.Cut(enclosed.ReplaceAll(line.start(), []byte("q")), []byte{byte(d)})
			first = trim(first)
			thousands := grouped.Match(first) && (d == ';' || bytes.IndexByte(first, ' ') < 0)
			if voters++; found && len(trim(rest)) > 0 && (!twoNumbers.Match(first) || thousands) {
				votes++
			}
		}
		if 3*votes > 2*voters || len(sample) <= 3 && votes > 0 {
			return d
		}
	}
	return blanks
}
