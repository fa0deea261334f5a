package chart

import (
	"image/color"
	"slices"
	"strings"
	"unicode/utf8"
)

// point is a place in a drawing, in points from its top left corner.
type point struct{ x, y float64 }

type box struct{ left, top, right, bottom float64 }

// Drawing is a chart that has been laid out. Its text lies over its shapes.
type Drawing struct {
	Width, Height float64
	// Spelt is the characters that no font has. PNG and PDF show their numbers, and SVG leaves them to its viewer.
	Spelt []rune

	title  string
	fonts  *fontSet
	shapes []shape
	texts  []text
}

// shape is lines or, with a fill, polygons. The zero colour is none.
type shape struct {
	contours     [][]point
	fill, stroke color.RGBA
	width        float64
	dashes       []float64
}

// pen is how text is written.
type pen struct {
	size    float64
	bold    bool
	colour  color.RGBA
	upright bool // reading from the bottom up
}

// leading is the distance between lines of text, in font sizes.
const leading = 1.2

// text is one line, which starts on its baseline at a point.
type text struct {
	pen
	at      point
	content string
	width   float64
	glyphs  []*glyph
}

// along returns the point at a distance along the baseline and a distance below it.
func (t text) along(forward, down float64) point {
	if t.upright {
		return point{t.at.x + down, t.at.y - forward}
	}
	return point{t.at.x + forward, t.at.y + down}
}

// outlines returns the shape of those glyphs that are wanted.
func (t text) outlines(wanted func(*glyph) bool) shape {
	filled, forward := shape{fill: t.colour}, 0.0
	for _, g := range t.glyphs {
		for _, contour := range g.outline {
			if wanted(g) {
				placed := make([]point, len(contour))
				for at, p := range contour {
					placed[at] = t.along(forward+p.x*t.size, p.y*t.size)
				}
				filled.contours = append(filled.contours, placed)
			}
		}
		forward += g.advance * t.size
	}
	return filled
}

func (d *Drawing) measure(content string, p pen) (width float64) {
	glyphs, _ := d.fonts.set(content, p.bold)
	for _, g := range glyphs {
		width += g.advance * p.size
	}
	return width
}

func (d *Drawing) widest(lines []string, p pen) (width float64) {
	for _, line := range lines {
		width = max(width, d.measure(line, p))
	}
	return width
}

// wrap breaks text into lines of at most a width, after a comma or at a space where it can.
func (d *Drawing) wrap(content string, p pen, width float64) (lines []string) {
	for content != "" {
		end, used := 0, 0.0
		for end < len(content) {
			_, size := utf8.DecodeRuneInString(content[end:])
			used += d.measure(content[end:end+size], p)
			if used > width+1e-6 && end > 0 {
				break
			}
			end += size
		}
		if end < len(content) {
			if comma := strings.LastIndex(content[:end+1], ", "); comma > end/2 {
				end = comma + 1
			} else if space := strings.LastIndex(content[:end+1], " "); space > 0 {
				end = space
			}
		}
		lines = append(lines, content[:end])
		content = strings.TrimLeft(content[end:], " ")
	}
	return lines
}

// The shares of a line's width that lie before the point at which it is placed.
const (
	fromStart = 0.0
	centred   = 0.5
	toEnd     = 1.0
)

// place sets a line so that the middle of its height is at a point.
func (d *Drawing) place(content string, p pen, at point, alignment float64) text {
	t := text{pen: p, at: at, content: content, width: d.measure(content, p)}
	t.at = t.along(-alignment*t.width, 0.33*p.size)
	return t
}

// write adds lines, with the middle of their joint height at a point.
func (d *Drawing) write(lines []string, p pen, at point, alignment float64) {
	for number, line := range lines {
		down := (float64(number) - float64(len(lines)-1)/2) * leading * p.size
		d.add(d.place(line, p, text{pen: p, at: at}.along(0, down), alignment))
	}
}

func (d *Drawing) add(t text) {
	var spelt []rune
	t.glyphs, spelt = d.fonts.set(t.content, t.bold)
	for _, character := range spelt {
		if !slices.Contains(d.Spelt, character) {
			d.Spelt = append(d.Spelt, character)
		}
	}
	d.texts = append(d.texts, t)
}

func (d *Drawing) line(colour color.RGBA, width float64, dashes int, points ...point) {
	s := shape{contours: [][]point{points}, stroke: colour, width: width}
	for _, length := range dashPatterns[dashes] {
		s.dashes = append(s.dashes, length*width)
	}
	d.shapes = append(d.shapes, s)
}

func (d *Drawing) marker(style Style, radius float64, at point) {
	s := shape{contours: [][]point{nil}, fill: style.Colour, stroke: style.Colour, width: 0.3 * radius}
	if style.Marker.Hollow {
		s.fill = white
	}
	for _, p := range shapes[style.Marker.Shape] {
		s.contours[0] = append(s.contours[0], point{at.x + radius*p.x, at.y + radius*p.y})
	}
	d.shapes = append(d.shapes, s)
}
