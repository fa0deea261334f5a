package parse

import (
	"regexp"
	"strings"
)

// heading is the name of a column, as words in lower case with one space between them: "person 1 id".
type heading string

var headingWords = regexp.MustCompile(`\p{Lu}?[\p{Ll}\p{Lo}]+|\p{Lu}+|\d+`)

func headings(fields [][]byte) (names []heading) {
	for _, field := range fields {
		names = append(names, heading(strings.ToLower(strings.Join(headingWords.FindAllString(string(field), -1), " "))))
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
