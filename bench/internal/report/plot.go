package report

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/grouprr/grouprr/bench"
)

// figure is one plot: curves on two logarithmic axes, or with categories, one line of markers for each.
type figure struct {
	Title, File string
	x, y        quantity
	series      []series
	categories  []string
	key         []series // the legend
	svg         []byte
}

// series is points of one style. It implements the plotter package's XYer, XErrorer and YErrorer.
type series struct {
	name   string
	glyph  draw.GlyphStyle
	line   draw.LineStyle
	points [][2]bench.Measure
}

func (s series) Len() int                         { return len(s.points) }
func (s series) XY(i int) (x, y float64)          { return s.points[i][0].Value, s.points[i][1].Value }
func (s series) XError(i int) (low, high float64) { return bar(s.points[i][0]) }
func (s series) YError(i int) (low, high float64) { return bar(s.points[i][1]) }

// bar stops short of zero, which a logarithmic axis does not have.
func bar(m bench.Measure) (low, high float64) { return min(m.StdErr, 0.9*math.Abs(m.Value)), m.StdErr }

func (f *figure) addCurve(rows []row) {
	first := rows[0].first()
	curve := series{name: fmt.Sprintf("%s (%s)", first.Algorithm, first.Guarantee)}
	curve.glyph, curve.line = styleOf(first.Algorithm)
	for _, r := range rows {
		curve.points = append(curve.points, [2]bench.Measure{f.x.of(r), f.y.of(r)})
	}
	slices.SortStableFunc(curve.points, func(a, b [2]bench.Measure) int { return cmp.Compare(a[0].Value, b[0].Value) })
	f.series = append(f.series, curve)
	f.key = f.series
}

// addSplit adds a category with a marker for each source of an algorithm's error that is not zero.
func (f *figure) addSplit(r row) {
	bias := bench.Measure{Value: math.Abs(r.Relative.Bias.Value), StdErr: r.Relative.Bias.StdErr}
	f.key = nil
	for at, part := range []struct {
		name  string
		shape draw.GlyphDrawer
		size  bench.Measure
	}{
		{"sampling (RMS)", draw.RingGlyph{}, r.Relative.Sampling},
		{"clipping bias (size of the mean)", draw.PyramidGlyph{}, bias},
		{"noise (RMS)", draw.BoxGlyph{}, r.Relative.Noise},
	} {
		glyph, _ := styleOf(r.cell.Algorithm)
		if glyph.Shape = part.shape; part.size.Value > 0 {
			place := bench.Measure{Value: -float64(len(f.categories)) - 0.22*float64(at-1)}
			f.series = append(f.series, series{glyph: glyph, points: [][2]bench.Measure{{part.size, place}}})
		}
		glyph.Color = rgb(0)
		f.key = append(f.key, series{name: part.name, glyph: glyph})
	}
	f.categories = append(f.categories, r.cell.Algorithm.String())
}

var trailingZeros = regexp.MustCompile(`\.0+( |$)`)

// logAxis widens the axis a little, and labels its powers of ten, with 2 and 5 too where there is room.
func logAxis(axis *plot.Axis, q quantity) {
	margin := max(1.15, math.Pow(axis.Max/axis.Min, 0.03))
	if axis.Min, axis.Max = axis.Min/margin, axis.Max*margin; axis.Max < 3*axis.Min {
		axis.Min, axis.Max = axis.Min/1.6, axis.Max*1.6
	}
	decades := math.Log10(axis.Max / axis.Min)
	var ticks plot.ConstantTicks
	for power := int(math.Floor(math.Log10(axis.Min))); math.Pow10(power) <= axis.Max; power++ {
		for digit := 1; digit <= 9 && (digit == 1 || decades < 9); digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(max(0, power)) / math.Pow10(max(0, -power))}
			if digit == 1 && power%(1+int(decades)/9) == 0 || decades < 2.6 && (digit == 2 || digit == 5) {
				tick.Label = trailingZeros.ReplaceAllString(q.tick(tick.Value), "$1")
			}
			if tick.Value >= axis.Min && tick.Value <= axis.Max {
				ticks = append(ticks, tick)
			}
		}
	}
	axis.Scale, axis.Tick.Marker = plot.LogScale{}, ticks
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func (f *figure) build() (*plot.Plot, error) {
	p := plot.New()
	p.Title.Text, p.Title.TextStyle.Font, p.Title.Padding = f.Title, sans(12), 8
	p.X.Tick.Label.Font, p.Y.Tick.Label.Font = sans(10), sans(10)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = rgb(0xe0e0e0), rgb(0xe0e0e0)
	p.Add(grid)
	for _, s := range f.series {
		line, markers, lineErr := plotter.NewLinePoints(s)
		across, acrossErr := plotter.NewXErrorBars(s)
		upright, uprightErr := plotter.NewYErrorBars(s)
		if err := cmp.Or(lineErr, acrossErr, uprightErr); err != nil {
			return nil, err
		}
		line.LineStyle, markers.GlyphStyle = s.line, s.glyph
		across.Color, upright.Color, across.CapWidth, upright.CapWidth = s.glyph.Color, s.glyph.Color, 0, 4
		if p.Add(across, markers); f.categories == nil {
			p.Add(upright, line)
		}
	}
	if logAxis(&p.X, f.x); f.categories == nil {
		logAxis(&p.Y, f.y)
		return p, nil
	}
	var names plot.ConstantTicks
	for at, name := range f.categories {
		names = append(names, plot.Tick{Value: -float64(at), Label: name})
	}
	p.Y.Tick.Marker, p.Y.Min, p.Y.Max = names, 0.4-float64(len(names)), 0.6
	return p, nil
}

func (f *figure) size() (width, height vg.Length) {
	return 620, max(330, vg.Length(90+20*len(f.categories)))
}

// paint draws the plot, with its legend to the right where it hides nothing.
func (f *figure) paint(canvas vg.CanvasSizer) error {
	p, err := f.build()
	if err != nil {
		return err
	}
	key := plot.NewLegend()
	key.Top, key.Left, key.TextStyle.Font, key.Padding, key.ThumbnailWidth = true, true, sans(9.5), 5, 26
	for _, s := range f.key {
		thumbnails := []plot.Thumbnailer{&plotter.Scatter{GlyphStyle: s.glyph}}
		if f.categories == nil {
			thumbnails = append(thumbnails, &plotter.Line{LineStyle: s.line})
		}
		key.Add(s.name, thumbnails...)
	}
	const keyWidth, margin = 175, 8
	whole := draw.New(canvas)
	whole.SetColor(rgb(0xffffff))
	whole.Fill(whole.Path())
	// gonum reserves room for an axis's label at the linear middle of a logarithmic axis, so the labels are drawn here.
	area, label := draw.Crop(whole, 3*margin, -keyWidth-margin, 3*margin, -margin), p.Title.TextStyle
	p.Draw(area)
	data := p.DataCanvas(area)
	label.Font, label.YAlign = sans(11), draw.YCenter
	whole.FillText(label, vg.Point{X: data.Center().X, Y: 1.5 * margin}, f.x.label)
	label.Rotation = math.Pi / 2
	whole.FillText(label, vg.Point{X: 1.5 * margin, Y: data.Center().Y}, f.y.label)
	key.Draw(draw.Crop(whole, whole.Size().X-keyWidth, 0, 0, -4*margin))
	return nil
}

func (f *figure) render() error {
	canvas := vgsvg.New(f.size())
	if err := f.paint(canvas); err != nil {
		return err
	}
	var svg bytes.Buffer
	_, err := canvas.WriteTo(&svg)
	// Arial and Helvetica have the same widths, and readers without Liberation have one of them.
	f.svg = bytes.ReplaceAll(svg.Bytes(), []byte("font-family:Liberation Sans"), []byte("font-family:Liberation Sans,Arial,Helvetica,sans-serif"))
	return err
}

func (f *figure) writePNG(w io.Writer) error {
	canvas := vgimg.NewWith(vgimg.UseWH(f.size()), vgimg.UseDPI(130))
	if err := f.paint(canvas); err != nil {
		return err
	}
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
	return err
}
