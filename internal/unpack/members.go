package unpack

import (
	"bytes"
	"fmt"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// This file picks the graph among an archive's files, by their names and their first lines.

// rank is how likely a file is to be the graph.
type rank int

const (
	never    rank = iota // notes, scripts and pictures
	aside                // named as a table about the nodes
	prose                // text that is no table
	table                // a table, or packed so that nothing shows
	marked               // named as a graph
	markup               // named as a graph, and after the archive or its folder, in GML or XML
	namesake             // the same in a plainer format
	suffix               // its path ends as the user said
	exact                // its path is what the user said
)

const packing = `(\.(gz|zst|bz2|xz))?$`

var (
	notGraph = regexp.MustCompile(`(?i)(^|/)(__macosx/|\.|readme|licen[cs]e|citation|meta\.|ent\.)|` +
		`\.(md|rst|html?|pdf|docx?|json|ya?ml|py|ipynb|r|m|sh|png|jpe?g|gif|svg|bib|clu|vec|v|properties|nodes|node_labels)` + packing + `|nodes\.[ct]sv` + packing)
	sideTable = regexp.MustCompile(`(?i)^(rel\.|num-)|(^|[._ -])(node|vertex|vertice|label|target|feature|feat|attribute|attr|name|nodename|coord|` +
		`categorie|classe|communitie|cmty|group|mapping|metadata)s?([._ -]|$)|-(bfs|cdlp|lcc|pr|sssp|wcc)$`)
	graphName = regexp.MustCompile(`(?i)^out\.|(\.(edgelist|edges|el|e|mtx|net|paj|graph|metis|csr|gml|graphml|gexf|col|clq|dimacs|gr|adjlist|ncol|lgl|sif)|` +
		`edge(s|[_-]?list)?\.([ct]sv|txt|dat))` + packing)
	markupName = regexp.MustCompile(`(?i)\.(gml|graphml|gexf)` + packing)
	twoNumbers = regexp.MustCompile(`^"?\d+"?[ \t,;|]+"?\d`)
)

// foreign recognises, from a member's path, archives whose files would lead nowhere if they were unpacked.
var foreign = []struct {
	member *regexp.Regexp
	what   string
}{
	{regexp.MustCompile(`^(\[Content_Types\]\.xml|mimetype)$`), "a spreadsheet or an office document, a format that grouprr does not read; save the edges as CSV"},
	{regexp.MustCompile(`^[^/]*\.npy$`), "a NumPy or SciPy archive, a format that grouprr does not read; save a sparse matrix with scipy.io.mmwrite, or an array of edges with numpy.savetxt"},
	{regexp.MustCompile(`(^|/)raw/graph-label\.`), "a collection of many graphs whose nodes share numbers; export the one to read as an edge list"},
}

// member is a file in an archive.
type member struct {
	name  string
	rank  rank
	rival bool   // it is named as a graph or starts like one, so only a namesake may be preferred to it
	inner string // what the user asked for inside it
}

// chooser is shown each file of an archive in turn.
type chooser struct {
	archive Stream
	kind    string
	best    member
	files   []member
	foreign string // what the archive is, if not one of files
	sniffed int
}

// Limits on the work that an archive's list of files may cause.
const (
	mostMembers = 100_000
	mostSniffed = 100
	longestName = 1024
)

// consider ranks a file, and reports whether it is now the best. head returns the file's first bytes.
func (c *chooser) consider(name string, head func() []byte) (bool, error) {
	if len(c.files) == mostMembers {
		return false, refuse("the %s archive holds more than the limit of %d files; unpack it and name the graph's file", c.kind, mostMembers)
	}
	name = strings.Clone(name[max(0, len(name)-longestName):])
	m := member{name: strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "./")}
	base, asked := path.Base(m.name), c.archive.member
	switch inner, encloses := strings.CutPrefix(asked, m.name+"/"); {
	case asked == m.name:
		m.rank = exact
	case encloses:
		m.rank, m.inner = exact, inner
	case asked != "":
		if strings.HasSuffix(m.name, "/"+asked) {
			m.rank = suffix
		}
	case notGraph.MatchString(m.name):
	case graphName.MatchString(base) && c.namedAfter(m.name):
		if m.rank = namesake; markupName.MatchString(base) {
			m.rank = markup
		}
	case graphName.MatchString(base) && !strings.HasPrefix(base, "num-"):
		m.rank, m.rival = marked, true
	case sideTable.MatchString(base):
		m.rank = aside
	case c.sniffed < mostSniffed:
		c.sniffed++
		m.rank, m.rival = sniff(head())
	default:
		m.rank = table
	}
	for _, kind := range foreign {
		if asked == "" && kind.member.MatchString(m.name) {
			c.foreign = kind.what
		}
	}
	if c.files = append(c.files, m); m.rank <= c.best.rank {
		return false, nil
	}
	c.best = m
	return true, nil
}

// namedAfter reports whether the file has its folder's name, or the archive's name starts with the file's.
func (c *chooser) namedAfter(name string) bool {
	stem, _, _ := strings.Cut(path.Base(name), ".")
	rest, starts := strings.CutPrefix(filepath.Base(c.archive.Name), stem)
	return stem == path.Base(path.Dir(name)) || starts && (rest == "" || strings.ContainsAny(rest[:1], "._- "))
}

// sniff tells a table from prose, and whether its lines start with two numbers.
func sniff(head []byte) (kind rank, numeric bool) {
	if bytes.ContainsFunc(head, func(r rune) bool { return r < '\t' }) {
		return table, false
	}
	lines, numbered, most, widths := 0, 0, 0, map[int]int{}
	for line := range bytes.FieldsFuncSeq(head, func(r rune) bool { return r == '\n' || r == '\r' }) {
		if line = bytes.TrimSpace(line); len(line) == 0 || line[0] == '#' || line[0] == '%' {
			continue
		}
		if lines++; twoNumbers.Match(line) {
			numbered++
		}
		width := len(bytes.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune("\t,;|", r) }))
		if width == 1 {
			width = len(bytes.Fields(line))
		}
		if widths[width]++; width > 1 {
			most = max(most, widths[width])
		}
	}
	if numeric = 2*numbered >= max(1, lines); numeric || lines == 0 || most > 1 && 3*most >= 2*lines {
		return table, numeric
	}
	return prose, false
}

// settle returns an error unless one file is evidently the graph.
func (c *chooser) settle() error {
	possible := slices.DeleteFunc(slices.Clone(c.files), func(m member) bool {
		return m.rank != c.best.rank && (!m.rival || c.best.rank > marked)
	})
	switch {
	case c.foreign != "" && c.best.rank < markup:
		return refuse("this is %s", c.foreign)
	case len(c.files) == 0:
		return refuse("the %s archive holds no graph file", c.kind)
	case c.best.rank == never && c.archive.member != "":
		return refuse("the %s archive has no member %q; it holds %s", c.kind, c.archive.member, c.list(c.files))
	case c.best.rank == never:
		return refuse("the %s archive holds no graph file, only %s", c.kind, c.list(c.files))
	case len(possible) > 1:
		return refuse("the %s archive holds %d files that could be the graph: %s; name one, such as --member %q",
			c.kind, len(possible), c.list(possible), c.archive.within+c.best.name)
	}
	return nil
}

func (c *chooser) list(members []member) string {
	const most = 8
	var names []string
	for _, m := range members[:min(most, len(members))] {
		names = append(names, fmt.Sprintf("%q", c.archive.within+m.name))
	}
	if len(members) > most {
		names = append(names, fmt.Sprintf("and %d more", len(members)-most))
	}
	return strings.Join(names, ", ")
}
