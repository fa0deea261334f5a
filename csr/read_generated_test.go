package csr

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/internal/testenv"
)

var (
	releases  = flag.String("releases", "", "the `commands` of releases, between commas, whose outcomes to record")
	tableSeed = flag.Uint64("table-seed", 1, "the seed of the generated tables")
	recorded  = flag.String("outcomes", "../testdata/table-outcomes.tsv", "the `file` of the releases' outcomes")
)

// tableShape is a kind of graph, with the headings that its owner would give to two ends and a weight.
type tableShape struct {
	name     string
	headings [3]string
	edge     func(row, rows int, random *rand.Rand) (u, v int)
}

var tableShapes = []tableShape{
	{"tree", [3]string{"parent", "child", "length"},
		func(row, _ int, r *rand.Rand) (u, v int) { return r.IntN(row + 1), row + 1 }},
	{"tree by child", [3]string{"employee_id", "manager_id", "years"},
		func(row, _ int, r *rand.Rand) (u, v int) { return row + 1, r.IntN(row + 1) }},
	{"wide tree", [3]string{"part", "assembly", "pieces"},
		func(row, _ int, _ *rand.Rand) (u, v int) { return row + 1, row / 4 }},
	{"star", [3]string{"ego", "alter", "calls"},
		func(row, _ int, _ *rand.Rand) (u, v int) { return 0, row + 1 }},
	{"star by leaf", [3]string{"host", "switch", "load"},
		func(row, _ int, _ *rand.Rand) (u, v int) { return row + 1, 0 }},
	{"ring", [3]string{"u", "v", "w"},
		func(row, rows int, _ *rand.Rand) (u, v int) { return row, (row + 1) % rows }},
	{"path", [3]string{"stop", "next_stop", "minutes"},
		func(row, _ int, _ *rand.Rand) (u, v int) { return row, row + 1 }},
	{"ratings", [3]string{"userId", "movieId", "rating"},
		func(row, rows int, r *rand.Rand) (u, v int) { return row / 3, rows + row%3*rows + r.IntN(rows) }},
	{"contacts", [3]string{"caller", "callee", "seconds"},
		func(_, rows int, r *rand.Rand) (u, v int) {
			nodes := 3 + rows/4
			u = r.IntN(nodes)
			return u, (u + 1 + r.IntN(nodes-1)) % nodes
		}},
	{"sorted contacts", [3]string{"person1", "person2", "meetings"},
		func(row, rows int, r *rand.Rand) (u, v int) { return row / 4, row/4 + 1 + r.IntN(2+rows/8) }},
}

// extraColumn stands before or after the ends. One without cells stands for no column.
type extraColumn struct {
	name string
	cell func(row int, random *rand.Rand) int
	form string
}

var (
	leadingColumns = []extraColumn{
		{name: "nothing"},
		{name: "row", form: "%d", cell: func(row int, _ *rand.Rand) int { return row }},
		{name: "record", form: "%d", cell: func(row int, _ *rand.Rand) int { return row + 1 }},
		{name: "when", form: "%d", cell: func(row int, _ *rand.Rand) int { return 1_500_000_000 + row/2*20 }},
	}
	weightColumns = []extraColumn{
		{name: "unweighted"},
		{name: "1 to 5", form: "%d", cell: func(_ int, r *rand.Rand) int { return 1 + r.IntN(5) }},
		{name: "1 to 100", form: "%d", cell: func(_ int, r *rand.Rand) int { return 1 + r.IntN(100) }},
		{name: "fractions", form: "0.%d", cell: func(_ int, r *rand.Rand) int { return 1 + r.IntN(999) }},
	}
	idSpellings = []func(id int) string{
		strconv.Itoa,
		func(id int) string { return strconv.Itoa(id + 1) },
		func(id int) string { return fmt.Sprint("n", id) },
	}
)

// tableKind is a family of tables, which differ in size and in their ids.
type tableKind struct {
	shape           tableShape
	leading, weight extraColumn
	header          string
}

func (k tableKind) String() string {
	return strings.Join([]string{k.shape.name, k.leading.name, k.weight.name, k.header}, "\t")
}

func tableKinds() (kinds []tableKind) {
	for _, shape := range tableShapes {
		for _, leading := range leadingColumns {
			for _, weight := range weightColumns {
				for _, header := range []string{"no header", "own header", "source and target"} {
					kinds = append(kinds, tableKind{shape: shape, leading: leading, weight: weight, header: header})
				}
			}
		}
	}
	return kinds
}

// generatedTable is a file, and the checksum of the graph that it means.
type generatedTable struct{ content, meant string }

func (k tableKind) table(rows int, id func(int) string, random *rand.Rand) generatedTable {
	var content, ends strings.Builder
	delimiter := []string{" ", "\t", ","}[random.IntN(3)]
	write := func(leading, u, v, weight string) {
		cells := []string{u, v}
		if k.leading.cell != nil {
			cells = slices.Insert(cells, 0, leading)
		}
		if k.weight.cell != nil {
			cells = append(cells, weight)
		}
		content.WriteString(strings.Join(cells, delimiter) + "\n")
	}
	switch k.header {
	case "own header":
		write(k.leading.name, k.shape.headings[0], k.shape.headings[1], k.shape.headings[2])
	case "source and target":
		write(k.leading.name, "source", "target", "weight")
	}
	for row := range rows {
		u, v := k.shape.edge(row, rows, random)
		write(k.leading.at(row, random), id(u), id(v), k.weight.at(row, random))
		ends.WriteString(id(u) + " " + id(v) + "\n")
	}
	return generatedTable{content: content.String(), meant: checksumOfPairs(ends.String())}
}

func (c extraColumn) at(row int, random *rand.Rand) string {
	if c.cell == nil {
		return ""
	}
	return fmt.Sprintf(c.form, c.cell(row, random))
}

// checksumOfPairs reads two ids on each line, with nothing left to guess.
func checksumOfPairs(content string) string {
	g, _, err := read("g", content, ReadOptions{
		Format: EdgeList, Header: No, Delimiter: "space", Columns: [2]string{"1", "2"},
	})
	return testenv.Must(g, err).Checksum()
}

func (k tableKind) tables(random *rand.Rand) (tables []generatedTable) {
	for _, rows := range []int{4, 9, 40, 300} {
		for _, id := range idSpellings {
			tables = append(tables, k.table(rows, id, random))
		}
	}
	return tables
}

// The outcomes of reading a table, as the file of recorded ones spells them.
const (
	readRight = '+'
	readWrong = 'x'
	notRead   = '-'
)

func releaseOutcomes(command string, tables []generatedTable) (outcomes []byte) {
	for _, table := range tables {
		convert := exec.Command(command, "convert", "-")
		convert.Stdin = strings.NewReader(table.content)
		pairs, err := convert.Output()
		switch {
		case err != nil:
			outcomes = append(outcomes, notRead)
		case checksumOfPairs(string(pairs)) == table.meant:
			outcomes = append(outcomes, readRight)
		default:
			outcomes = append(outcomes, readWrong)
		}
	}
	return outcomes
}

func recordOutcomes(commands []string) {
	var text strings.Builder
	for at, kind := range tableKinds() {
		text.WriteString(kind.String())
		tables := kind.tables(rand.New(rand.NewPCG(*tableSeed, uint64(at))))
		for _, command := range commands {
			text.WriteString("\t" + string(releaseOutcomes(command, tables)))
		}
		text.WriteString("\n")
	}
	testenv.Must(0, os.WriteFile(*recorded, []byte(text.String()), 0o644))
}

// outcome reads the table, and follows the advice of a refusal or a warning if that is not the graph meant.
func (table generatedTable) outcome() (outcome string, advised bool) {
	g, report, err := read("g", table.content, ReadOptions{})
	switch {
	case err != nil:
		outcome = "refused"
	case g.Checksum() == table.meant && len(report.Warnings) == 0:
		return "right", true
	case g.Checksum() == table.meant:
		return "right, with a warning", true
	case len(report.Warnings) == 0:
		return "wrong, in silence", false
	default:
		outcome = "wrong, with a warning"
	}
	g, _ = readAsAdvised("g", table.content, ReadOptions{})
	return outcome, g != nil && g.Checksum() == table.meant
}

func TestGeneratedTablesAgainstTheReleases(t *testing.T) {
	if *releases != "" {
		recordOutcomes(strings.Split(*releases, ","))
	}
	lines, counts := strings.Split(string(testenv.Must(os.ReadFile(*recorded))), "\n"), map[string]int{}
	for at, kind := range tableKinds() {
		before := strings.Fields(strings.TrimPrefix(lines[at], kind.String()))
		for number, table := range kind.tables(rand.New(rand.NewPCG(*tableSeed, uint64(at)))) {
			outcome, advised := table.outcome()
			earlier := string([]byte{before[0][number], before[1][number]})
			counts[earlier+" "+outcome]++
			if strings.ContainsRune(earlier, readRight) && !strings.HasPrefix(outcome, "right") {
				t.Errorf("%v: a release read this right, and now it is %s: %.90q", kind, outcome, table.content)
			}
			if outcome == "refused" && !advised {
				t.Errorf("%v: the first suggestion does not give the graph of %.90q", kind, table.content)
			}
			if outcome == "wrong, in silence" {
				t.Errorf("%v: misread without a warning: %.90q", kind, table.content)
			}
			if !advised {
				counts["wrong after the first suggestion, if any"]++
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(counts)) {
		t.Log(key, counts[key])
	}
}
