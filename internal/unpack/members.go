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
	hidden               // its name, or its folder's, starts with a dot
	aside                // named as a table about the nodes
	prose                // text that is no table
	table                // a table, or packed so that nothing shows
	headed               // a table whose header names the ends of edges
	marked               // named as a graph
	markup               // named as a graph, and after the archive or its folder, in GML or XML
	namesake             // the same in a plainer format
	suffix               // its path ends as the user said
	exact                // its path is what the user said
)

const packing = `(\.(gz|zst|bz2|xz))?$`

var (
	notGraph = regexp.MustCompile(`(?i)(^|/)(__macosx/|\._|\.ds_store$|(readme|licen[cs]e)(\.txt)?$)|` +
		`(\.(md|rst|html?|pdf|docx?|json|ya?ml|py|ipynb|r|m|sh|png|jpe?g|gif|svg|bib|cff|` +
		`clu|vec|v|properties|nodes|node_labels)|nodes\.[ct]sv)` + packing)
	hiddenName = regexp.MustCompile(`(^|/)\.[^./]`)
	// A file with such a name is a note if it holds prose. citations.csv holds a table.
	noteName = regexp.MustCompile(`(?i)^(readme|licen[cs]e|citation|meta\.)`)
	// A short note can pass for a table of words, so one with such a name gives way to any other table.
	shortNote = regexp.MustCompile(`(?i)^(meta\.|(readme|licen[cs]e)[._ -][^.]*(\.txt)?$)`)
	ogbCounts = regexp.MustCompile(`^num-(edge|node)-list\.`)
	sideTable = regexp.MustCompile(`(?i)(^|[._ -])(node|vertex|vertice|label|target|feature|feat|attribute|attr|name|` +
		`nodename|coord|categorie|classe|communitie|cmty|group|mapping|metadata)s?([._ -]|$)|` +
		`-(bfs|cdlp|lcc|pr|sssp|wcc)$`)
	graphName = regexp.MustCompile(`(?i)^out\.|(\.(edgelist|edges|el|e|mtx|net|paj|graph|metis|csr|gml|graphml|gexf|col|clq|dimacs|gr|adjlist|ncol|lgl|sif)|` +
		`edge(s|[_-]?list)?\.([ct]sv|txt|dat))` + packing)
	markupName = regexp.MustCompile(`(?i)\.(gml|graphml|gexf)` + packing)
	twoNumbers = regexp.MustCompile(`^"?\d+"?[ \t,;|]+"?\d`)
	endsHeader = regexp.MustCompile(`(?i)^(.*[\t,;|])?"?(source|src|from|citing)\w*"?[\t,;|] ?` +
		`"?(target|dst|to(_|\b)|cited)`)
	idHeader = regexp.MustCompile(`(?i)^"?id"?[\t,;|]`)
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
	keyed bool   // its first heading is Id, as that of a table of nodes is
	inner string // what the user asked for inside it
}

// chooser is shown each file of an archive in turn.
type chooser struct {
	archive Stream
	kind    string
	best    member
	files   []member
	places  map[string]int // in files, by name
	seen    int
	foreign string // what the archive is, if not one of files
	sniffed int
}

// Limits on the work that an archive's list of files may cause.
const (
	mostMembers = 100_000
	mostSniffed = 100
	longestName = 1024
)

// consider ranks a file, and reports whether it is now the best. head returns the file's first bytes. A later copy
// of a file, as tar -u appends it, takes the place of the earlier one.
func (c *chooser) consider(name string, head func() []byte) (bool, error) {
	if c.seen == mostMembers {
		return false, refuse("the %s archive holds more than the limit of %d files; unpack it and name the graph's file", c.kind, mostMembers)
	}
	c.seen++
	name = memberPath(name)
	if c.isBest(name) {
		return true, nil
	}
	for _, kind := range foreign {
		if c.archive.member == "" && kind.member.MatchString(name) {
			c.foreign = kind.what
		}
	}
	m := c.judge(name, head)
	if c.places == nil {
		c.places = map[string]int{}
	}
	if at, listed := c.places[name]; listed {
		c.files[at] = m
	} else {
		c.places[name] = len(c.files)
		c.files = append(c.files, m)
	}
	if m.rank <= c.best.rank {
		return false, nil
	}
	c.best = m
	return true, nil
}

func memberPath(name string) string {
	name = strings.Clone(name[max(0, len(name)-longestName):])
	return strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "./")
}

func (c *chooser) isBest(name string) bool { return c.best.rank > never && c.best.name == name }

// judge ranks a file by what the user asked for, else by its name, else by its first lines.
func (c *chooser) judge(name string, head func() []byte) member {
	m, base, asked := member{name: name}, path.Base(name), c.archive.member
	inner, encloses := strings.CutPrefix(asked, name+"/")
	switch {
	case asked == name:
		m.rank = exact
	case encloses:
		m.rank, m.inner = exact, inner
	case asked != "":
		if strings.HasSuffix(name, "/"+asked) {
			m.rank = suffix
		}
	case notGraph.MatchString(name):
	case hiddenName.MatchString(name):
		m.rank = hidden
	case ogbCounts.MatchString(base):
		m.rank = aside
	case markupName.MatchString(base) && c.namedAfter(name):
		m.rank = markup
	case graphName.MatchString(base) && c.namedAfter(name):
		m.rank = namesake
	case graphName.MatchString(base):
		m.rank, m.rival = marked, true
	default:
		return c.judgeContent(name, head)
	}
	return m
}

func (c *chooser) judgeContent(name string, head func() []byte) member {
	m, base := member{rank: table}, path.Base(name)
	if c.sniffed < mostSniffed {
		c.sniffed++
		m = sniff(head())
	}
	switch {
	case m.rank == prose && noteName.MatchString(base):
		m.rank = never
	case m.rank == table && !m.rival && shortNote.MatchString(base), m.rank != headed && sideTable.MatchString(base):
		m.rank, m.rival = aside, false
	}
	m.name = name
	return m
}

// namedAfter reports whether the file has its folder's name, or the archive's name starts with the file's.
func (c *chooser) namedAfter(name string) bool {
	stem, _, _ := strings.Cut(path.Base(name), ".")
	rest, starts := strings.CutPrefix(filepath.Base(c.archive.Name), stem)
	return stem == path.Base(path.Dir(name)) || starts && (rest == "" || strings.ContainsAny(rest[:1], "._- "))
}

// sniff tells a table from prose. A table is a rival if its lines start with two numbers.
func sniff(head []byte) member {
	if bytes.ContainsFunc(head, func(r rune) bool { return r < '\t' }) {
		return member{rank: table}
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
	numeric, regular := 2*numbered >= max(1, lines), most > 1 && 3*most >= 2*lines
	mayFollow := lines == 0 && (len(head) == 0 || len(head) == headSize) // unreadable, or after long comments
	head = bytes.TrimPrefix(head, []byte("\ufeff"))
	switch {
	case !numeric && !regular && !mayFollow:
		return member{rank: prose}
	case endsHeader.Match(head):
		return member{rank: headed, rival: numeric}
	}
	return member{rank: table, rival: numeric, keyed: idHeader.Match(head)}
}

// competes reports whether the file could be meant as well as the best one.
func (m member) competes(best member) bool {
	switch {
	case m.rank == best.rank:
		return true
	case best.rank > marked, m.keyed && best.rank == headed, m.accompanies(best):
		return false
	}
	return m.rival || m.rank == table && best.rank == headed
}

// accompanies reports whether the file is one of those that KONECT puts beside out.NAME.
func (m member) accompanies(graph member) bool {
	network, isKONECT := strings.CutPrefix(path.Base(graph.name), "out.")
	kind, rest, _ := strings.Cut(path.Base(m.name), ".")
	return isKONECT && slices.Contains([]string{"ent", "rel", "meta", "README"}, kind) &&
		(strings.HasPrefix(rest, network) || strings.HasPrefix(network, rest))
}

// settle returns an error unless one file is evidently the graph.
func (c *chooser) settle() error {
	possible := slices.DeleteFunc(slices.Clone(c.files), func(m member) bool { return !m.competes(c.best) })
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
