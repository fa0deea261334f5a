package chart

import (
	"fmt"
	"hash/crc32"
	"html"
	"image/color"
	"image/png"
	"io"
	"math"
	"strings"
	"time"
	"unicode"

	"codeberg.org/go-pdf/fpdf"
	"git.sr.ht/~sbinet/gg"
)

func (s shape) filled() bool { return s.fill != color.RGBA{} }

// tracer is what the libraries for PNG and PDF have in common.
type tracer interface {
	MoveTo(x, y float64)
	LineTo(x, y float64)
	ClosePath()
}

func (s shape) trace(t tracer) {
	for _, contour := range s.contours {
		t.MoveTo(contour[0].x, contour[0].y)
		for _, p := range contour[1:] {
			t.LineTo(p.x, p.y)
		}
		if s.filled() {
			t.ClosePath()
		}
	}
}

type svgPath struct{ strings.Builder }

func (p *svgPath) MoveTo(x, y float64) { fmt.Fprintf(&p.Builder, "M%.2f %.2f", x, y) }
func (p *svgPath) LineTo(x, y float64) { fmt.Fprintf(&p.Builder, "L%.2f %.2f", x, y) }
func (p *svgPath) ClosePath()          { p.WriteString("Z") }

func svgColour(c color.RGBA) string {
	if c.A == 0 {
		return "none"
	}
	return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)
}

// svgText escapes text, and replaces the characters that XML does not allow even so.
func svgText(content string) string {
	return html.EscapeString(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return unicode.ReplacementChar
		}
		return r
	}, content))
}

// SVG writes the drawing with its text as text. Each text is held to its width, so it fits in any reader's font.
func (d *Drawing) SVG(w io.Writer) error {
	var svg strings.Builder
	fmt.Fprintf(&svg, `<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="%.2fpt" height="%.2fpt" viewBox="0 0 %.2[1]f %.2[2]f" `+
		`stroke-linejoin="round" font-family="Liberation Sans,Arial,Helvetica,sans-serif">
<title>%s</title>
<rect width="100%%" height="100%%" fill="#ffffff"/>
`, d.Width, d.Height, svgText(d.title))
	for _, s := range d.shapes {
		var path svgPath
		s.trace(&path)
		fmt.Fprintf(&svg, `<path d="%s" fill="%s" stroke="%s" stroke-width="%.2f"`,
			path.String(), svgColour(s.fill), svgColour(s.stroke), s.width)
		if s.dashes != nil {
			fmt.Fprintf(&svg, ` stroke-dasharray="%s"`, strings.Trim(fmt.Sprintf("%.2f", s.dashes), "[]"))
		}
		svg.WriteString("/>\n")
	}
	for _, t := range d.texts {
		fmt.Fprintf(&svg, `<text x="%.2f" y="%.2f" font-size="%.2f" fill="%s"`, t.at.x, t.at.y, t.size, svgColour(t.colour))
		fmt.Fprintf(&svg, ` textLength="%.2f" lengthAdjust="spacingAndGlyphs"`, t.width)
		if t.bold {
			svg.WriteString(` font-weight="bold"`)
		}
		if t.upright {
			fmt.Fprintf(&svg, ` transform="rotate(-90 %.2f %.2f)"`, t.at.x, t.at.y)
		}
		fmt.Fprintf(&svg, ">%s</text>\n", svgText(t.content))
	}
	_, err := io.WriteString(w, svg.String()+"</svg>\n")
	return err
}

// PNG writes the drawing at least 1,100 pixels wide, and at no fewer than 130 to the inch.
func (d *Drawing) PNG(w io.Writer) error {
	scale := max(130.0/72, 1100/d.Width)
	canvas := gg.NewContext(int(math.Round(scale*d.Width)), int(math.Round(scale*d.Height)))
	canvas.SetColor(white)
	canvas.Clear()
	canvas.Scale(scale, scale)
	canvas.SetLineCapButt()
	paint := func(s shape) {
		s.trace(canvas)
		if s.filled() {
			canvas.SetColor(s.fill)
			canvas.FillPreserve()
		}
		if s.width > 0 {
			var dashes []float64
			for _, length := range s.dashes {
				dashes = append(dashes, scale*length)
			}
			canvas.SetColor(s.stroke)
			canvas.SetDash(dashes...)
			canvas.SetLineWidth(scale * s.width)
			canvas.StrokePreserve()
		}
		canvas.ClearPath()
	}
	for _, s := range d.shapes {
		paint(s)
	}
	for _, t := range d.texts {
		paint(t.outlines(func(*glyph) bool { return true }))
	}
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, canvas.Image())
}

// PDF writes the drawing with the used part of its fonts embedded. Glyphs from the system's fonts become outlines.
func (d *Drawing) PDF(w io.Writer) error {
	page := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: d.Width, Ht: d.Height}})
	page.SetCatalogSort(true) // this and the fixed dates make equal drawings equal files
	page.SetCreationDate(time.Unix(0, 0).UTC())
	page.SetModificationDate(time.Unix(0, 0).UTC())
	page.AddPage()
	page.SetLineJoinStyle("round")
	for _, s := range d.shapes {
		s.paintPDF(page)
	}
	// Each file has its own part of the font. Under one name, tools that join a paper's figures may keep only one part.
	used := crc32.NewIEEE()
	for _, t := range d.texts {
		_, _ = io.WriteString(used, t.content) // a hash takes everything
	}
	for _, t := range d.texts {
		t.outlines(func(g *glyph) bool { return g.borrowed }).paintPDF(page)
		t.writePDF(page, fmt.Sprintf("LiberationSans-%08x", used.Sum32()))
	}
	return page.Output(w)
}

func (s shape) paintPDF(page *fpdf.Fpdf) {
	if len(s.contours) == 0 {
		return
	}
	operation := ""
	if s.filled() {
		operation += "F"
		page.SetFillColor(int(s.fill.R), int(s.fill.G), int(s.fill.B))
	}
	if s.width > 0 {
		operation += "D"
		page.SetDrawColor(int(s.stroke.R), int(s.stroke.G), int(s.stroke.B))
		page.SetLineWidth(s.width)
		page.SetDashPattern(s.dashes, 0)
	}
	s.trace(page)
	page.DrawPath(operation)
}

// writePDF writes each run of glyphs that are in our own font.
func (t text) writePDF(page *fpdf.Fpdf, family string) {
	style := ""
	if t.bold {
		style = "B"
	}
	page.AddUTF8FontFromBytes(family, style, ownFonts[t.bold]) // does nothing the second time
	page.SetFont(family, style, t.size)
	page.SetTextColor(int(t.colour.R), int(t.colour.G), int(t.colour.B))
	page.SetFillColor(int(t.colour.R), int(t.colour.G), int(t.colour.B))
	if t.upright {
		page.TransformBegin()
		page.TransformRotate(90, t.at.x, t.at.y)
		defer page.TransformEnd()
	}
	run, start, end := "", t.at.x, t.at.x
	for at, g := range t.glyphs {
		end += g.advance * t.size
		if !g.borrowed {
			run += g.text
		}
		if g.borrowed || at == len(t.glyphs)-1 {
			if run != "" {
				page.Text(start, t.at.y, run)
			}
			run, start = "", end
		}
	}
}
