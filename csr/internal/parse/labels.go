package parse

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/grouprr/grouprr/csr/internal/text"
)

// While a file is read, an id is a 32-bit token. A plainly written number of up to nine digits is its own
// token, which costs no lookup. Any other id has the named bit, and an index into labels.names.
const (
	named     = 1 << 31
	mostPlain = 999_999_999
)

// labels is the ids that are not their own token.
type labels struct {
	tokens   map[string]uint32 // by each spelling seen
	unspaced map[string]uint32 // the names with odd spaces, by their spelling with plain ones
	names    []string
	codePage bool   // some name was not UTF-8
	respaced string // a name that was written with different kinds of space
	verbatim bool   // ids are strings, so 1 and 1.0 differ, as do any other two spellings
}

func plainNumber(field []byte) (uint32, bool) {
	value, ok := natural(field)
	return uint32(value), ok && value <= mostPlain && (field[0] != '0' || len(field) == 1)
}

// known returns the token of an id, if it is a plain number or has been seen.
func (l *labels) known(field []byte) (uint32, bool) {
	if token, plain := plainNumber(field); plain {
		return token, true
	}
	token, seen := l.tokens[string(field)]
	return token, seen
}

func (l *labels) token(field []byte) (uint32, error) {
	if token, known := l.known(field); known {
		return token, nil
	}
	if len(l.names) >= MaxNodes {
		return 0, fmt.Errorf("the file has more than the limit of %d nodes", MaxNodes)
	}
	spelling := string(field)
	name := spelling
	if !utf8.ValidString(name) {
		name, l.codePage = text.FromWindows1252(field), true
	}
	if l.tokens == nil {
		l.tokens, l.unspaced = map[string]uint32{}, map[string]uint32{}
	}
	plain := name
	if !l.verbatim {
		name = norm.NFC.String(name)
		plain = strings.Map(plainSpace, name)
	}
	token, seen := l.tokens[name]
	if !seen {
		if token, seen = l.unspaced[plain]; !seen && plain != name {
			token, seen = l.tokens[plain]
		}
		if seen {
			l.names[token&^named], l.respaced = plain, plain
		} else {
			token, l.names = named|uint32(len(l.names)), append(l.names, name)
		}
	}
	if l.tokens[name], l.tokens[spelling] = token, token; plain != name {
		l.unspaced[plain] = token
	}
	return token, nil
}

// plainSpace turns a no-break space, or any other that looks like a plain one, into a plain one.
func plainSpace(r rune) rune {
	if r >= utf8.RuneSelf && unicode.Is(unicode.Zs, r) {
		return ' '
	}
	return r
}

func (l *labels) name(token uint32) string {
	if token&named == 0 {
		return strconv.Itoa(int(token))
	}
	return l.names[token&^named]
}

// isWord reports whether a token's id is anything but a whole number. It is asked for each end of each edge.
func (l *labels) isWord(token uint32) bool {
	if token&named == 0 {
		return false
	}
	name := l.names[token&^named]
	for at := range len(name) {
		if name[at]-'0' > 9 {
			return !isWhole([]byte(name))
		}
	}
	return false
}

var (
	integer = regexp.MustCompile(`^[+-]?\d+$`)
	// Whole numbers as numpy, pandas, R and spreadsheets write them: 7.0, 1e+05, 1,234.
	floating = regexp.MustCompile(`^-?\d+(\.0+|(\.\d+)?[eE]\+\d+)$`)
	grouped  = regexp.MustCompile(`^-?[1-9]\d{0,2}([,\p{Zs}]\d{3})+$`)
	grouping = regexp.MustCompile(`[,\p{Zs}]`)
)

// wholeNumber returns the digits of an id that is a whole number.
func wholeNumber(name string) (digits string, whole bool) {
	switch {
	case integer.MatchString(name):
		return strings.TrimPrefix(name, "+"), true
	case grouped.MatchString(name):
		return grouping.ReplaceAllString(name, ""), true
	case !floating.MatchString(name):
		return "", false
	case !strings.ContainsAny(name, "eE"):
		return name[:strings.IndexByte(name, '.')], true
	}
	value, _ := strconv.ParseFloat(name, 64) // out of range is infinite, which rounded catches
	digits = strconv.FormatFloat(value, 'f', -1, 64)
	return digits, !strings.Contains(digits, ".")
}

// rounded reports whether a whole number was written as a float too large to hold all its digits.
func rounded(name, digits string) bool {
	return strings.ContainsAny(name, "eE") && (len(digits) > 15 || !integer.MatchString(digits))
}

// compareIntegers orders decimal integers of any length. Leading zeros make another id, and only break ties.
func compareIntegers(a, b string) int {
	negativeA, negativeB := a[0] == '-', b[0] == '-'
	x, y := strings.TrimLeft(a, "-0"), strings.TrimLeft(b, "-0")
	size := cmp.Or(cmp.Compare(len(x), len(y)), strings.Compare(x, y), strings.Compare(a, b))
	switch {
	case negativeA && negativeB:
		return -size
	case negativeA:
		return -1
	case negativeB:
		return 1
	default:
		return size
	}
}

// idSpace is the ids that occur in some of the edges' columns.
type idSpace struct {
	columns           []int
	smallest, largest uint32 // of the tokens; largest has the named bit if any id does
	count             int
	// A token's rank is its place in plain, where the tokens are plain and not too sparse, and otherwise in the map.
	plain *tokenSet
	ranks map[uint32]uint32
}

// rank orders the ids in the given columns: by value where all are whole numbers, and otherwise as text.
func (l *labels) rank(edges [][][2]uint32, columns ...int) (*idSpace, error) {
	s := &idSpace{columns: columns, smallest: named}
	var ends uint32
	s.each(edges, func(token *uint32) {
		s.smallest, s.largest, ends = min(s.smallest, *token), max(s.largest, *token), min(ends+1, named)
	})
	if s.largest < named && s.largest/64 <= ends {
		s.plain = new(tokenSet)
		s.each(edges, func(token *uint32) { s.plain.add(*token) })
		s.count = s.plain.count()
		return s, nil
	}
	s.ranks = map[uint32]uint32{}
	s.each(edges, func(token *uint32) { s.ranks[*token] = 0 })
	if s.largest >= named && !l.verbatim && l.respell(s.ranks) {
		s.each(edges, func(token *uint32) { *token = s.ranks[*token] })
		return l.rank(edges, columns...)
	}
	return s, l.sort(s)
}

// respell maps each token to a plain number, if all ids are such numbers, however they are written.
func (l *labels) respell(tokens map[uint32]uint32) bool {
	for token := range tokens {
		digits, _ := wholeNumber(l.name(token))
		value, plain := plainNumber([]byte(digits))
		if !plain {
			return false
		}
		tokens[token] = value
	}
	return true
}

func (l *labels) sort(s *idSpace) error {
	type id struct {
		token        uint32
		name, digits string // the name is in Unicode's composed form
	}
	ids, numeric := make([]id, 0, len(s.ranks)), true
	for _, token := range slices.Sorted(maps.Keys(s.ranks)) {
		name := norm.NFC.String(l.name(token))
		digits, whole := name, token < named
		if !whole {
			digits, whole = wholeNumber(name)
		}
		if whole && rounded(name, digits) && l.verbatim {
			whole = false
		} else if whole && rounded(name, digits) {
			return fmt.Errorf("the id %q has lost digits, as when a spreadsheet saves long ids as numbers; export the ids as text", name)
		}
		ids, numeric = append(ids, id{token, name, digits}), numeric && whole
	}
	compare := func(a, b id) int { return strings.Compare(a.name, b.name) }
	if numeric {
		compare = func(a, b id) int { return compareIntegers(a.digits, b.digits) }
	}
	if byValue := compare; l.verbatim {
		compare = func(a, b id) int {
			if order := byValue(a, b); order != 0 {
				return order
			}
			return strings.Compare(l.name(a.token), l.name(b.token))
		}
	}
	slices.SortFunc(ids, compare)
	for at, one := range ids {
		if at == 0 || compare(ids[at-1], one) != 0 {
			s.count++
		}
		s.ranks[one.token] = uint32(s.count - 1)
	}
	return nil
}

func (s *idSpace) each(edges [][][2]uint32, visit func(token *uint32)) {
	for _, chunk := range edges {
		for _, column := range s.columns {
			for e := range chunk {
				visit(&chunk[e][column&1])
			}
		}
	}
}

// number replaces tokens by nodes, from first on, and returns how many nodes the space has. A header may
// declare more than occur: they fill the gaps if the ids fit a range from base, or from the other of 0 and 1,
// and otherwise come last.
func (s *idSpace) number(edges [][][2]uint32, first uint32, declared int, base uint32) int {
	for _, base := range []uint32{base, 1 - base} {
		if declared > s.count && s.smallest >= base && s.largest < named && int(s.largest-base) < declared {
			s.each(edges, func(token *uint32) { *token += first - base })
			return declared
		}
	}
	if s.plain != nil {
		s.each(edges, func(token *uint32) { *token = first + s.plain.place(*token) })
	} else {
		s.each(edges, func(token *uint32) { *token = first + s.ranks[*token] })
	}
	return max(declared, s.count)
}
