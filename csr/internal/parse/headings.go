package parse

import (
	"regexp"
	"slices"
	"strings"
)

// heading is the name of a column, as words in lower case with one space between them: "person 1 id".
type heading string

var headingWord = regexp.MustCompile(`\p{Nd}+|\p{Lu}+[\p{Ll}\p{Lo}\p{Lm}\p{Lt}]*|[\p{Ll}\p{Lo}\p{Lm}\p{Lt}]+`)

func headings(fields [][]byte) (names []heading) {
	for _, field := range fields {
		words := headingWord.FindAllString(string(field), -1)
		names = append(names, heading(strings.ToLower(strings.Join(words, " "))))
	}
	return names
}

// joinedHeadings returns the headings without their spaces, as columnNames has them.
func joinedHeadings(fields [][]byte) (names []string) {
	for _, name := range headings(fields) {
		names = append(names, strings.ReplaceAll(string(name), " ", ""))
	}
	return names
}

// columnNames lists the headings that mark an edge's two ends wherever they stand, the most telling first.
var columnNames = [][2]string{
	{"source", "target"}, {"sourceid", "targetid"}, {"sourcenode", "targetnode"}, {"source", "destination"},
	{"source", "dest"}, {"src", "dst"}, {"src", "dest"}, {"src", "trg"}, {"src", "tgt"}, {"from", "to"},
	{"fromid", "toid"}, {"fromnode", "tonode"}, {"fromnodeid", "tonodeid"}, {"startid", "endid"},
	{"node1", "node2"}, {"id1", "id2"}, {"nodea", "nodeb"}, {"node", "node"},
}

var (
	unnamed = regexp.MustCompile(`^(unnamed \d+)?$`)
	// What a table says about an edge, beside its ends.
	attribute = regexp.MustCompile(`^((edge|link|row) ?)?(id|index|idx|no|number|label|type)$|` +
		`^(t|w|ts|edge|start|end|sign|layer|rel|relation(ship)?|predicate|interaction)( ?(id|type))?$|` +
		`\b(time|timestamp|datetime|date|years?|weight|rating|score|count|amount|` +
		`length|distance|duration|cost|capacity|age|tenure|salary)( \d+)?$`)
	// Words that tell which end a column is, and not what kind of thing.
	role = regexp.MustCompile(`\b(\d+|[abijuv]|id|(from|to|source|target|src|dst)(node)?(id)?|start|end|left|right|` +
		`first|second|node|vertex|row|col|head|tail|subject|object|parent|child|sender|receiver|recipient|` +
		`cit(ing|ed)|follow(er|ee|ed|ing)|friend|neighbou?r|ego|alter|whom?)\b`)
	thing    = regexp.MustCompile(`^(user|item|movie|product|author|paper|person|employee|emp\b)|id$`)
	relative = regexp.MustCompile(`^(parent|manager|boss|supervisor|reports ?to|friend|neighbou?r)( ?id)?$`)
	counter  = regexp.MustCompile(`^(row|record|seq)( ?(num|number))?$`)
	plural   = regexp.MustCompile(`[^su]s$`)
)

func (h heading) is(class *regexp.Regexp) bool { return class.MatchString(string(h)) }
func (h heading) isColumn() bool               { return strings.HasPrefix(string(h), "col") }
func (h heading) namesNode() bool              { return h.is(role) || h.is(thing) || h.is(relative) }

// stem is the kind of thing that a heading names: "person" for "Person1Id", and nothing for "source".
func (h heading) stem() string {
	return strings.ReplaceAll(role.ReplaceAllString(string(h), ""), " ", "")
}

// isFamiliar reports whether tables of edges commonly have the heading.
func (h heading) isFamiliar() bool {
	return h != "" && (h.is(attribute) || h.stem() == "" || h.is(thing))
}

// lesserEnds finds two headings that name the ends unless others do, though one of them could be an attribute.
func (l *layout) lesserEnds() (columns [2]int, found bool) {
	at := func(name heading) int { return slices.Index(l.headings, name) }
	id, other := at("id"), slices.IndexFunc(l.headings, func(h heading) bool { return h.is(relative) })
	twoIDs := l.heading(id+1) == "id" && l.heading(id+2) != "id"
	if twoIDs && other >= 0 { // the row's, and then the node's
		id++
	} else if twoIDs {
		other = id + 1
	}
	for _, columns := range [][2]int{{at("s"), at("t")}, {at("start"), at("end")}, {min(id, other), max(id, other)}} {
		if min(columns[0], columns[1]) >= 0 {
			return columns, true
		}
	}
	return columns, false
}

// nameColumns takes the headings from the header, or from a comment in its place, and passes over the row names that
// pandas and R write first. R gives those no heading at all, so its header is one field short.
func (l *layout) nameColumns(rows []sampleLine, caption []byte) {
	if l.header == nil {
		fields, _ := l.delimiter.split(nil, caption)
		isSentence := l.delimiter == blanks && !all(headings(fields), heading.isFamiliar)
		if len(fields) == l.width && !slices.ContainsFunc(fields, isNumber) && !isSentence {
			l.headings = headings(fields)
		}
		return
	}
	l.headings = headings(l.header.fields)
	rowNames := l.free && l.columns[0] == 0 && l.width > 2 && l.heading(0).is(unnamed)
	if len(l.headings) == l.width-1 && l.width > 2 {
		a, b, c := l.column(rows, 0), l.column(rows, 1), l.column(rows, 2)
		a.heading, b.heading = "", "" // which columns they belong to is the question
		quoted := l.header.text[0] == '"' && rows[0].text[0] == '"' && (a.kind == numerals || b.kind == c.kind)
		padded := l.header.text[0] == ' ' && rows[0].text[0] != ' ' && a.kind == numerals
		guessed := a.consecutive && len(rows) > fewRows || pair{b, c}.overlap() > max(byChance, pair{a, b}.overlap())
		if a.unique() && (quoted || padded || guessed) {
			l.headings, rowNames = slices.Insert(l.headings, 0, ""), !l.byNumber
		}
		if rowNames && !quoted && !padded {
			l.warning = doubtful(l.shifted(), l.columns, "it is only a guess that column 1 holds row names").warning
		}
	}
	if rowNames {
		l.columns = l.shifted()
	}
}

// hasOtherEnds reports whether the header's first two columns may be the ends: they are named so too, or the later
// ones are From and To, which are as often dates.
func (l *layout) hasOtherEnds() bool {
	names, first := joinedHeadings(l.header.fields), headings(l.header.fields[:2])
	period := names[l.columns[0]] == "from" && first[0] != "" && !first[0].is(attribute) && !first[1].is(attribute)
	return period || slices.Contains(columnNames, [2]string(names))
}

// findHeader looks for a line that has one of the wanted pairs of headings, under any of the delimiters.
func (l *layout) findHeader(sample []sampleLine, candidates []delimiter, wanted [][2]string) bool {
	for at, line := range sample[:min(len(sample), mostTitles)] {
		for _, d := range candidates {
			fields, _ := d.split(nil, line.start())
			names := joinedHeadings(fields)
			for _, want := range wanted {
				from, to := slices.Index(names, want[0]), slices.Index(names, want[1])
				if from == to && from >= 0 { // the same heading twice
					to += 1 + slices.Index(names[from+1:], want[1])
				}
				if min(from, to) < 0 || from == to || !isHeader(d, sample, at, want) {
					continue
				}
				sample[at].fields = fields
				l.delimiter, l.above, l.header = d, sample[:at+1], &sample[at]
				if !l.byNumber {
					l.columns = [2]int{from, to}
				}
				return true
			}
		}
	}
	return false
}

// isHeader tells a header from words in a title, and from an edge between nodes with such names.
func isHeader(d delimiter, sample []sampleLine, at int, want [2]string) bool {
	header, _ := d.split(nil, sample[at].start())
	stem, numbered := strings.CutSuffix(want[0], "1")
	isSibling := func(name string) bool { // as node3 is of node1
		number, found := strings.CutPrefix(name, stem)
		return numbered && found && isWhole([]byte(number))
	}
	for other, line := range sample {
		fields, _ := d.split(nil, line.start())
		names := joinedHeadings(fields)
		recurs := other > at && slices.Contains(names, want[0]) != slices.Contains(names, want[1])
		isEdge := recurs && d == blanks && len(header) == 2 || other != at && slices.ContainsFunc(names, isSibling)
		underData := other < at && len(fields) == len(header)
		isSentence := other == at+1 && d == blanks && len(header) > len(fields)
		if isEdge || underData || isSentence {
			return false
		}
	}
	return !slices.ContainsFunc(header, isNumber)
}
