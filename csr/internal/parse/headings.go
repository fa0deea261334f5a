package parse

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// heading is the name of a column, as words in lower case with one space between them: "person 1 id".
type heading string

func headings(fields [][]byte) (names []heading) {
	for _, field := range fields {
		var name []rune
		last := ' '
		for _, r := range string(field) {
			if unicode.IsLetter(r) || unicode.IsDigit(r) {
				goesOn := unicode.IsDigit(r) && unicode.IsDigit(last) || unicode.IsLetter(r) && unicode.IsLetter(last) && (!unicode.IsUpper(r) || unicode.IsUpper(last))
				if !goesOn && len(name) > 0 {
					name = append(name, ' ')
				}
				name = append(name, unicode.ToLower(r))
			}
			last = r
		}
		names = append(names, heading(name))
	}
	return names
}

// joinedHeadings returns the headings without their spaces, as columnNames has them.
func joinedHeadings(fields [][]byte) (names []string) {
	for _, name := range headings(fields) {
		names = append(names, name.joined())
	}
	return names
}

func (h heading) joined() string { return strings.ReplaceAll(string(h), " ", "") }

// columnNames lists the headings that mark an edge's two ends wherever they stand, the most telling first.
var columnNames = [][2]string{
	{"source", "target"}, {"sourceid", "targetid"}, {"sourcenode", "targetnode"}, {"source", "destination"}, {"source", "dest"},
	{"src", "dst"}, {"src", "dest"}, {"src", "trg"}, {"src", "tgt"}, {"from", "to"}, {"fromid", "toid"}, {"fromnode", "tonode"},
	{"fromnodeid", "tonodeid"}, {"startid", "endid"}, {"node1", "node2"}, {"id1", "id2"}, {"nodea", "nodeb"}, {"node", "node"},
}

var (
	rowHeading = regexp.MustCompile(`^(unnamed \d+)?$`)
	// What a table says about an edge, beside its ends.
	attribute = regexp.MustCompile(`^((edge|link|row) ?)?(id|index|idx|no|number|label|type)$|^(t|w|ts|edge|start|end|sign|layer|rel|relation(ship)?|predicate|interaction)( ?(id|type))?$|` +
		`\b(time|timestamp|datetime|date|year|weight|rating|score|count|amount)( \d+)?$`)
	// Words that tell which end a column is, and not what kind of thing.
	role = regexp.MustCompile(`\b(\d+|[abijuv]|id|(from|to|source|target|src|dst)(node)?(id)?|start|end|left|right|first|second|node|vertex|row|col|head|tail|subject|object|` +
		`parent|child|sender|receiver|recipient|cit(ing|ed)|follow(er|ee|ed|ing)|friend|neighbou?r|ego|alter|whom?)\b`)
	thing = regexp.MustCompile(`^(user|item|movie|product|author|paper)|id$`)
)

func (h heading) isAttribute() bool { return attribute.MatchString(string(h)) }

// stem is the kind of thing that a heading names: "person" for "Person1Id", and nothing for "source".
func (h heading) stem() string { return heading(role.ReplaceAllString(string(h), "")).joined() }

// familiar reports whether tables of edges commonly have the heading.
func (h heading) familiar() bool {
	return h != "" && (h.isAttribute() || h.stem() == "" || thing.MatchString(string(h)))
}

// findColumns returns where the named columns are, if both are there.
func findColumns(names []string, want [2]string) ([2]int, bool) {
	from := slices.Index(names, want[0])
	for to, name := range names {
		if from >= 0 && to != from && name == want[1] {
			return [2]int{from, to}, true
		}
	}
	return [2]int{}, false
}

// nameColumns takes the headings from the header, or from a comment in its place, and passes over the row names that
// pandas and R write first. R gives those no heading at all, so its header is one field short.
func (l *layout) nameColumns(rows []sampleLine, caption []byte, byNumber, free bool) {
	if l.header == nil {
		if fields, _ := l.delimiter.split(nil, caption); len(fields) == l.width && !slices.ContainsFunc(fields, isNumber) &&
			(l.delimiter != blanks || all(headings(fields), heading.familiar)) {
			l.headings = headings(fields)
		}
		return
	}
	l.headings = headings(l.header.fields)
	shift := free && l.columns[0] == 0 && l.width > 2 && len(l.headings) > 0 && rowHeading.MatchString(string(l.headings[0]))
	if len(l.headings) == l.width-1 && l.width > 2 {
		first, rest := columnOf(rows, 0), ends{columnOf(rows, 1), columnOf(rows, 2)}
		quoted := l.header.text[0] == '"' && rows[0].text[0] == '"' && (first.kind == numerals || rest[0].kind == rest[1].kind)
		padded := l.header.text[0] == ' ' && first.kind == numerals && rows[0].text[0] != ' '
		if first.unique() && (quoted || padded || first.counter && len(rows) > 2*mostTitles || rest.kinship() > max(akin, ends{first, rest[0]}.kinship())) {
			l.headings, shift = slices.Insert(l.headings, 0, ""), !byNumber
		}
	}
	if shift {
		l.shift()
	}
}

// hasOtherEnds reports whether the header's first two columns may be the ends: they are named so too, or the later
// ones are From and To, which are as often dates.
func (l *layout) hasOtherEnds() bool {
	names, first := joinedHeadings(l.header.fields), headings(l.header.fields[:2])
	return names[l.columns[0]] == "from" && !first[0].isAttribute() && !first[1].isAttribute() && first[0] != "" || slices.Contains(columnNames, [2]string(names))
}

// findHeader looks for a line that names the columns, under any delimiter.
func (l *layout) findHeader(sample []sampleLine, candidates []delimiter, wanted [][2]string, keepColumns bool) bool {
	for at, line := range sample[:min(len(sample), mostTitles)] {
		for _, d := range candidates {
			fields, _ := d.split(nil, line.start())
			names := joinedHeadings(fields)
			for _, want := range wanted {
				columns, found := findColumns(names, want)
				// Words in a title, or an edge between nodes with such names, are no header.
				if !found || !l.plausibleHeader(d, sample, at, want) {
					continue
				}
				sample[at].fields = fields
				if l.delimiter, l.above, l.header = d, sample[:at+1], &sample[at]; !keepColumns {
					l.columns = columns
				}
				return true
			}
		}
	}
	return false
}

func (l *layout) plausibleHeader(d delimiter, sample []sampleLine, at int, want [2]string) bool {
	header, _ := d.split(nil, sample[at].start())
	if slices.ContainsFunc(header, isNumber) {
		return false
	}
	for other, line := range sample {
		fields, _ := d.split(nil, line.start())
		names := joinedHeadings(fields)
		recurs := slices.Contains(names, want[0]) != slices.Contains(names, want[1]) && other > at
		numbered := strings.HasSuffix(want[0], "1") && slices.ContainsFunc(names, func(name string) bool {
			number, found := strings.CutPrefix(name, strings.TrimSuffix(want[0], "1"))
			return found && other != at && isWhole([]byte(number))
		})
		dataAbove := other < at && len(fields) >= 2 && len(fields) == len(header)
		sentence := d == blanks && other == at+1 && len(header) > len(fields)
		if recurs && len(header) == 2 && d == blanks || numbered || dataAbove || sentence {
			return false
		}
	}
	return true
}
