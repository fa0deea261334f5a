package chart

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"github.com/flopp/go-findfont"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"
)

// Text is set in Liberation Sans, which is part of the program and has Latin, Greek and Cyrillic. Any other
// character comes from a font of the system, and failing that is spelt out, as in [U+4E2D].

// glyph is a character at a font size of 1, with its origin on the baseline.
type glyph struct {
	text     string
	advance  float64
	outline  [][]point
	borrowed bool // from a font of the system
}

type glyphKey struct {
	character rune
	bold      bool
}

// fontSet finds and remembers glyphs. It is safe for concurrent use.
type fontSet struct {
	mutex  sync.Mutex
	system func() []string // the paths of font files
	own    map[bool]*sfnt.Font
	lent   []*sfnt.Font // those of the system that have had a glyph
	glyphs map[glyphKey]*glyph
}

var (
	ownFonts = map[bool][]byte{false: liberationsansregular.TTF, true: liberationsansbold.TTF} // by boldness
	fonts    = sync.OnceValue(func() *fontSet { return newFontSet(systemFonts) })
)

func newFontSet(system func() []string) *fontSet {
	set := &fontSet{system: sync.OnceValue(system), own: map[bool]*sfnt.Font{}, glyphs: map[glyphKey]*glyph{}}
	for bold, data := range ownFonts {
		set.own[bold], _ = sfnt.Parse(data) // they are compiled in, and every test uses them
	}
	return set
}

// systemFonts lists the system's fonts, with those first whose names suggest that they match ours.
func systemFonts() []string {
	unlike := func(path string) (count int) {
		name := strings.ToLower(filepath.Base(path))
		for _, word := range []string{"serif", "mono", "bold", "italic", "oblique", "light", "thin", "black"} {
			count += strings.Count(name, word)
		}
		return count - strings.Count(name, "sans")
	}
	// Apple's LastResort has a box for every character.
	paths := slices.DeleteFunc(findfont.List(), func(path string) bool { return strings.Contains(path, "LastResort") })
	slices.SortFunc(paths, func(a, b string) int { return cmp.Or(unlike(a)-unlike(b), strings.Compare(a, b)) })
	return paths
}

// set returns the glyphs of a text, and the characters that it had to spell out.
func (s *fontSet) set(text string, bold bool) (glyphs []*glyph, spelt []rune) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, character := range norm.NFC.String(text) {
		if g := s.glyph(glyphKey{character, bold}); g != nil {
			glyphs = append(glyphs, g)
			continue
		}
		spelt = append(spelt, character)
		for _, letter := range fmt.Sprintf("[%U]", character) {
			glyphs = append(glyphs, s.glyph(glyphKey{letter, bold}))
		}
	}
	return glyphs, spelt
}

func (s *fontSet) glyph(key glyphKey) *glyph {
	g, known := s.glyphs[key]
	if !known {
		g = loadGlyph(s.own[key.bold], key.character)
		if g == nil {
			g = s.borrow(key.character)
		}
		s.glyphs[key] = g
	}
	return g
}

// borrow returns nil unless one of the system's fonts has the character.
func (s *fontSet) borrow(character rune) *glyph {
	for _, face := range s.lent {
		if g := loadGlyph(face, character); g != nil {
			g.borrowed = true
			return g
		}
	}
	for _, path := range s.system() {
		if face := openFontWith(path, character); face != nil {
			s.lent = append(s.lent, face)
			return s.borrow(character)
		}
	}
	return nil
}

// openFontWith returns the first font in a file if it has a character. Only then does the file stay open.
func openFontWith(path string, character rune) *sfnt.Font {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	if collection, err := sfnt.ParseCollectionReaderAt(file); err == nil {
		if face, err := collection.Font(0); err == nil && loadGlyph(face, character) != nil {
			return face
		}
	}
	_ = file.Close() // only read from
	return nil
}

// loadGlyph returns nil unless the font has a visible outline for the character, or it is a space.
func loadGlyph(face *sfnt.Font, character rune) *glyph {
	const em = fixed.Int26_6(1000 << 6)
	index, err := face.GlyphIndex(nil, character)
	if err != nil || index == 0 {
		return nil
	}
	segments, outlineErr := face.LoadGlyph(nil, index, em, nil)
	advance, advanceErr := face.GlyphAdvance(nil, index, em, font.HintingNone)
	if outlineErr != nil || advanceErr != nil || len(segments) == 0 && !unicode.IsSpace(character) {
		return nil
	}
	g := &glyph{text: string(character), advance: float64(advance) / float64(em)}
	for _, segment := range segments {
		var controls []point
		for _, p := range segment.Args[:max(1, int(segment.Op))] { // a line has one, and the two curves two and three
			controls = append(controls, point{float64(p.X) / float64(em), float64(p.Y) / float64(em)})
		}
		if segment.Op == sfnt.SegmentOpMoveTo {
			g.outline = append(g.outline, controls)
		} else if last := len(g.outline) - 1; last >= 0 {
			g.outline[last] = extend(g.outline[last], controls)
		}
	}
	return g
}

// extend continues a contour with a Bézier curve, in straight steps that are too short to see.
func extend(contour, controls []point) []point {
	start := contour[len(contour)-1]
	steps := 1 + 7*(len(controls)-1) // one for a line, and more the higher the curve's degree
	for step := 1; step <= steps; step++ {
		// By de Casteljau's rule, the curve's point at t is what is left after mixing neighbours again and again.
		t := float64(step) / float64(steps)
		p := append([]point{start}, controls...)
		for ; len(p) > 1; p = p[:len(p)-1] {
			for at := range len(p) - 1 {
				p[at] = point{p[at].x + t*(p[at+1].x-p[at].x), p[at].y + t*(p[at+1].y-p[at].y)}
			}
		}
		contour = append(contour, p[0])
	}
	return contour
}
