package chart

import (
	"fmt"
	"slices"
)

// legend is the named series in columns, each filled from the top.
type legend struct {
	entries       []entry
	width, height float64
	font          float64
}

type entry struct {
	Series
	lines []string
	pen   pen
	at    point // the left end of its sample, from the legend's top left corner
}

// sampleWidth is the room for a series' line and marker before its name, in font sizes.
const sampleWidth = 2.6

// named returns the series for the legend, the boldest first. Where there are more faint ones than mostFaint, one
// entry stands for all of those.
func (c *Chart) named(mostFaint int) []Series {
	named := slices.DeleteFunc(slices.Clone(c.Series), func(s Series) bool { return s.Name == "" })
	slices.SortStableFunc(named, func(a, b Series) int { return int(b.Emphasis - a.Emphasis) })
	if first := slices.IndexFunc(named, func(s Series) bool { return s.Emphasis == Faint }); first >= 0 && len(named)-first > mostFaint {
		named = append(named[:first], Series{Name: fmt.Sprintf("%d others", len(named)-first), Style: Neutral, Form: Curve, Emphasis: Faint})
	}
	return named
}

// newLegend fits the series into a width, in at most the given number of columns.
func (d *Drawing) newLegend(series []Series, font, width float64, columns int) legend {
	for ; ; columns-- {
		l := legend{font: font}
		for column := range slices.Chunk(series, max(1, (len(series)+columns-1)/columns)) {
			left, top := l.width, 0.0
			if left > 0 {
				left += font
			}
			for _, s := range column {
				e := entry{Series: s, pen: pen{size: font, bold: s.Emphasis == Bold, colour: black}}
				if s.Emphasis == Faint {
					e.pen.colour, e.pen.size = grey, 0.92*font
				}
				e.lines = d.wrap(s.Name, e.pen, width-sampleWidth*font)
				height := (float64(len(e.lines))*leading + 0.1) * e.pen.size
				e.at, top = point{left, top + height/2}, top+height
				l.entries, l.width = append(l.entries, e), max(l.width, left+sampleWidth*font+d.widest(e.lines, e.pen))
			}
			l.height = max(l.height, top)
		}
		if l.width <= width || columns == 1 {
			return l
		}
	}
}

func (d *Drawing) drawLegend(l legend, corner point) {
	for _, e := range l.entries {
		x, y, look := corner.x+e.at.x, corner.y+e.at.y, e.look(l.font)
		if e.Form != Markers {
			d.line(look.Colour, look.width, look.Dashes, point{x, y}, point{x + 2.1*l.font, y})
		}
		if e.Form != Guide {
			d.marker(look.Style, look.radius, point{x + 1.05*l.font, y})
		}
		d.write(e.lines, e.pen, point{x + sampleWidth*l.font, y}, fromStart)
	}
}
