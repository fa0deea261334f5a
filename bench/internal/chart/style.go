package chart

import (
	"image/color"
	"math"
)

// Style is the look of a series.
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

// Colours is how many series a plot can keep apart by colour.
const Colours = len(palette)

// palette has hues near those of Okabe and Ito and of Paul Tol, which colour-blind readers can tell apart. Each has a
// lightness of its own, so they also differ in grey.
var palette = [...]color.RGBA{
	{0xd5, 0x5e, 0x00, 0xff}, // vermilion
	{0x33, 0x22, 0x88, 0xff}, // indigo
	{0x5c, 0xb4, 0xec, 0xff}, // sky blue
	{0x10, 0x10, 0x10, 0xff}, // black
	{0x14, 0xa8, 0x80, 0xff}, // green
	{0x90, 0x22, 0x58, 0xff}, // wine
	{0xf0, 0xb8, 0x28, 0xff}, // gold
	{0x00, 0x6c, 0xb0, 0xff}, // blue
}

// dashPatterns are in widths of the line.
var dashPatterns = [][]float64{nil, {4, 2}, {1.2, 1.6}, {5, 1.6, 1.2, 1.6}}

var shapes = [][]point{
	star(20, 1, 1, 0), star(4, 1.25, 1, 45), star(3, 1.4, 1, 0), star(4, 1.3, 1, 0),
	star(3, 1.4, 1, 180), star(10, 1.55, 0.45, 0), star(3, 1.4, 1, 90), star(8, 1.6, 0.4, 45),
}

// star returns corners around the origin, the first turned by some degrees from the top, and every second one
// drawn in to the given share of the radius.
func star(corners int, radius, inner, turn float64) (outline []point) {
	for corner := range corners {
		sin, cos := math.Sincos((turn/180 + 2*float64(corner)/float64(corners)) * math.Pi)
		r := radius
		if corner%2 == 1 {
			r *= inner
		}
		outline = append(outline, point{r * sin, -r * cos})
	}
	return outline
}

// Nth returns one of a sequence of styles. Beyond the palette, the colours come again with other markers and dashes.
func Nth(n int) Style {
	lap := n / Colours
	return Style{
		Colour: palette[n%Colours], Marker: Marker{Shape: (n + lap) % len(shapes), Hollow: lap%2 == 1},
		Dashes: lap % len(dashPatterns),
	}
}

// mix adds a share of another colour. Transparency would fade a colour as well, but some publishers refuse it.
func mix(c, other color.RGBA, share float64) color.RGBA {
	channel := func(a, b uint8) uint8 { return uint8((1-share)*float64(a) + share*float64(b)) }
	return color.RGBA{channel(c.R, other.R), channel(c.G, other.G), channel(c.B, other.B), 0xff}
}
