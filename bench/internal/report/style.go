package report

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/grouprr/grouprr/engine"
)

// colours gives each algorithm one colour in every plot. The usual rivals have Okabe and Ito's palette, and the
// rest Paul Tol's; both are made for colour-blind readers. No palette keeps 25 colours apart, so the marker
// also tells the release, and the dashes the mechanism and download.
var colours = map[string]uint32{
	"grr-css-cap": 0x0072b2, "grr-css-smooth": 0x009e73, "grr-css-clip": 0x56b4e9, "grr-css-laplace": 0x332288, "grr-css-none": 0x000000,
	"arr-one-cap": 0xd55e00, "arr-one-smooth": 0xcc3311, "arr-one-clip": 0xe69f00, "arr-one-laplace": 0xcc79a7, "arr-one-none": 0xee7733,
	"grr-full-cap": 0x44aa99, "grr-full-smooth": 0x004488, "grr-full-clip": 0x117733, "grr-full-laplace": 0x33bbee, "grr-full-none": 0x6699cc,
	"arr-full-cap": 0x882255, "arr-full-smooth": 0xbb5566, "arr-full-clip": 0xaa4499, "arr-full-laplace": 0x997700, "arr-full-none": 0xddaa33,
	"arr-two-cap": 0x999933, "arr-two-smooth": 0x888888, "arr-two-clip": 0x555555, "arr-two-laplace": 0x225522, "arr-two-none": 0xee3377,
}

var markers = map[engine.Release]draw.GlyphDrawer{
	engine.Cap: draw.CircleGlyph{}, engine.Smooth: draw.PyramidGlyph{}, engine.Clip: draw.BoxGlyph{},
	engine.Laplace: draw.TriangleGlyph{}, engine.None: draw.RingGlyph{},
}

var dashes = map[engine.Download][]vg.Length{engine.Full: {2, 2}, engine.One: {6, 3}, engine.Two: {8, 2, 2, 2}}

func rgb(value uint32) color.Color {
	return color.RGBA{R: uint8(value >> 16), G: uint8(value >> 8), B: uint8(value), A: math.MaxUint8}
}

func styleOf(a engine.Algorithm) (draw.GlyphStyle, draw.LineStyle) {
	colour := rgb(colours[a.String()])
	glyph, line := draw.GlyphStyle{Color: colour, Radius: 3, Shape: markers[a.Release]}, draw.LineStyle{Color: colour, Width: 1.5, Dashes: dashes[a.Download]}
	if glyph.Shape == nil {
		glyph.Shape = draw.PlusGlyph{}
	}
	if a.Mechanism == engine.GRR && a.Download == engine.Full {
		line.Dashes = []vg.Length{12, 2}
	}
	return glyph, line
}
