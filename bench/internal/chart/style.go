package chart

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"image/color"
	"math"
	"slices"

	"github.com/lucasb-eyer/go-colorful"
)

// Style is the look of a series. No palette keeps thirty colours apart, least of all in grey or for a colour-blind
// reader, so the marker and the dashes differ too.
type Style struct {
	Colour color.RGBA
	Marker Marker
	Dashes int // an index into dashPatterns
}

// Marker is a shape, filled or hollow.
type Marker struct {
	Shape  int // an index into shapes
	Hollow bool
}

var (
	black = color.RGBA{0x1c, 0x1c, 0x1c, 0xff}
	grey  = color.RGBA{0x70, 0x70, 0x70, 0xff}
	pale  = color.RGBA{0xe4, 0xe4, 0xe4, 0xff}
	white = color.RGBA{0xff, 0xff, 0xff, 0xff}

	// Neutral is the style of what is no algorithm, such as an ideal to compare with.
	Neutral = Style{Colour: grey}
)

// dashPatterns are in widths of the line.
var dashPatterns = [][]float64{nil, {4, 2}, {1.2, 1.6}, {5, 1.6, 1.2, 1.6}}

// shapes holds polygons first, for listed names, and then stars, for all others.
var shapes = [][]point{
	star(20, 1, 1, 0), star(4, 1.25, 1, 45), star(3, 1.4, 1, 0), star(4, 1.3, 1, 0), star(3, 1.4, 1, 180), star(3, 1.4, 1, 90), star(3, 1.4, 1, 270),
	star(10, 1.55, 0.45, 0), star(8, 1.6, 0.4, 0), star(8, 1.6, 0.4, 45), star(12, 1.45, 0.55, 0), star(6, 1.65, 0.3, 0), star(6, 1.65, 0.3, 180),
}

const polygons = 7

// star returns corners around the origin, the first turned by some degrees from the top, and every second one
// drawn in to the given share of the radius.
func star(corners int, radius, inner, turn float64) (outline []point) {
	for corner := range corners {
		sin, cos := math.Sincos((turn/180 + 2*float64(corner)/float64(corners)) * math.Pi)
		r := radius * []float64{1, inner}[corner%2]
		outline = append(outline, point{r * sin, -r * cos})
	}
	return outline
}

// Nth returns one of a sequence of styles, each as unlike those before it as can be.
func Nth(n int) Style { return sequence(n + 1)[n] }

// sequence starts from Okabe and Ito's blue, vermilion and green, and goes on with whichever colour that shows well on
// white is farthest from all that are taken.
func sequence(length int) []Style {
	taken := []colorful.Color{{G: 0.447, B: 0.698}, {R: 0.835, G: 0.369}, {G: 0.62, B: 0.451}}
	var candidates []colorful.Color
	for lightness := 0.35; lightness < 0.72; lightness += 0.09 {
		for chroma := 0.1; chroma < 0.23; chroma += 0.04 {
			for hue := 0.0; hue < 360; hue += 10 {
				if c := colorful.OkLch(lightness, chroma, hue); c.IsValid() {
					candidates = append(candidates, c)
				}
			}
		}
	}
	nearest := slices.Repeat([]float64{math.Inf(1)}, len(candidates))
	styles := make([]Style, length)
	for n := range styles {
		if n == len(taken) {
			taken = append(taken, candidates[slices.Index(nearest, slices.Max(nearest))])
		}
		for at, c := range candidates {
			nearest[at] = min(nearest[at], math.Round(1e6*distance(c, taken[n]))) // rounded, so that every CPU breaks ties alike
		}
		styles[n] = Style{rgba(taken[n]), Marker{n % polygons, n/polygons%2 == 1}, n / (2 * polygons) % len(dashPatterns)}
	}
	return styles
}

// distance is that of the Oklab space, where about 0.02 can just be seen.
func distance(a, b color.Color) float64 {
	first, _ := colorful.MakeColor(a)
	second, _ := colorful.MakeColor(b)
	l1, a1, b1 := first.OkLab()
	l2, a2, b2 := second.OkLab()
	return math.Hypot(l1-l2, math.Hypot(a1-a2, b1-b2))
}

func rgba(c colorful.Color) color.RGBA {
	r, g, b := c.Clamped().RGB255()
	return color.RGBA{r, g, b, 0xff}
}

// Styles gives a style to each name. One that is listed gets it from its place in the list, and any other from a hash
// of itself, so neither depends on what else is drawn. Only where two unlisted names would look alike does the
// later in the alphabet hash again.
func Styles(listed, names []string) map[string]Style {
	styles, inOrder := map[string]Style{}, sequence(len(listed))
	var hashed []Style
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		if at := slices.Index(listed, name); at >= 0 {
			styles[name] = inOrder[at]
			continue
		}
		const attempts = 50 // with hundreds of names, some must look alike
		style := fromHash(name, 0)
		for attempt := 1; attempt < attempts && slices.ContainsFunc(hashed, style.resembles); attempt++ {
			style = fromHash(name, attempt)
		}
		styles[name], hashed = style, append(hashed, style)
	}
	return styles
}

func fromHash(name string, attempt int) Style {
	sum := sha256.Sum256(fmt.Append(nil, attempt, " ", name))
	share := func(at int) float64 { return float64(binary.BigEndian.Uint16(sum[at:])) / (1 << 16) }
	return Style{
		Colour: rgba(colorful.OkLch(0.42+0.28*share(0), 0.16, 360*share(2))),
		Marker: Marker{polygons + int(sum[4])%(len(shapes)-polygons), sum[5]%2 == 1},
		Dashes: int(sum[6]) % len(dashPatterns),
	}
}

func (s Style) resembles(other Style) bool {
	apart := distance(s.Colour, other.Colour)
	return apart < 0.02 || apart < 0.12 && s.Marker == other.Marker
}

// mix adds a share of another colour. Transparency would fade a colour as well, but some publishers refuse it.
func mix(c, other color.RGBA, share float64) color.RGBA {
	channel := func(a, b uint8) uint8 { return uint8((1-share)*float64(a) + share*float64(b)) }
	return color.RGBA{channel(c.R, other.R), channel(c.G, other.G), channel(c.B, other.B), 0xff}
}
