// Package ledger records the noise that a user applies, so that an audit can watch it and force its outcomes.
package ledger

import "github.com/grouprr/grouprr/internal/keyed"

// Entry is one application of noise: a value went in, and an outcome came back.
type Entry struct {
	Law   Law
	Round int
	// For a Flip, Value and Outcome are 0 or 1, and Scale is the probability that they differ.
	Value, Scale, Outcome float64
}

// Book is one user's entries in one trial.
type Book struct {
	Entries []Entry
	Round   int // the round that the user is answering
	// Force, if set, is given each entry as it was drawn and its place in the book, and returns the outcome to use.
	Force func(at int, drawn Entry) float64
	// OwnDraws is set once the user has taken randomness that is in no entry.
	OwnDraws bool
	// OnDraw, if set, is told where each of the user's draws starts.
	OnDraw func(Draw)
}

// Draw is the randomness that one call took.
type Draw struct {
	From  keyed.Stream
	Noise bool // whether it made the noise of an entry, and not a choice of the user's own
}

func (b *Book) note(d Draw) {
	if b != nil && b.OnDraw != nil {
		b.OnDraw(d)
	}
}

func (b *Book) record(law Law, value, scale, outcome float64) float64 {
	entry := Entry{Law: law, Round: b.Round, Value: value, Scale: scale, Outcome: outcome}
	if b.Force != nil {
		entry.Outcome = b.Force(len(b.Entries), entry)
	}
	b.Entries = append(b.Entries, entry)
	return entry.Outcome
}

// Source is what a protocol.Random is made of: a stream, and during an audit a book.
type Source struct {
	stream keyed.Stream
	book   *Book
}

// NewSource returns a source that nobody watches.
func NewSource(stream keyed.Stream) Source { return Source{stream: stream} }

// Watch has all further noise written to a book.
func (s *Source) Watch(book *Book) { s.book = book }

// Fork returns a source with the same book and with other draws. It takes no draw from this one.
func (s *Source) Fork() Source {
	ahead := s.stream
	return Source{stream: keyed.New(ahead.Uint64(), keyed.Answer).Stream(), book: s.book}
}

// Stream gives randomness that the ledger does not see.
func (s *Source) Stream() *keyed.Stream {
	if s.book != nil {
		s.book.OwnDraws = true
		s.book.note(Draw{From: s.stream})
	}
	return &s.stream
}

// AddLaplace returns the value with Laplace noise.
func (s *Source) AddLaplace(value, scale float64) float64 {
	s.ReportStream(s.stream)
	return s.Report(Laplace, value, scale, value+scale*s.stream.Laplace())
}

// AddGeometric returns the value with two-sided geometric noise.
func (s *Source) AddGeometric(value float64, noise keyed.Geometric) float64 {
	from := s.stream
	outcome := value + noise.Draw(&s.stream)
	if s.book == nil {
		return outcome
	}
	s.ReportStream(from)
	return s.book.record(Geometric, value, noise.Scale(), outcome)
}

// AddGeometricTo is AddGeometric for each of some values.
func (s *Source) AddGeometricTo(values []int32, noise keyed.Geometric) {
	if s.book == nil {
		noise.AddTo(values, &s.stream)
		return
	}
	for x, value := range values {
		values[x] = int32(s.AddGeometric(float64(value), noise))
	}
}

// Flip returns the bit, inverted with a probability.
func (s *Source) Flip(bit bool, probability float64) bool {
	s.ReportStream(s.stream)
	return s.ReportFlip(bit, probability, bit != (s.stream.Uniform() < probability))
}

// ReportStream names the stream, or the key as a stream, from which the next reported noise is drawn.
func (s *Source) ReportStream(from keyed.Stream) { s.book.note(Draw{From: from, Noise: true}) }

// Report is for noise that a built-in protocol drew from keys of its own. The caller must go on with the outcome
// that comes back, and not with the one that it drew.
func (s *Source) Report(law Law, value, scale, outcome float64) float64 {
	if s.book == nil {
		return outcome
	}
	return s.book.record(law, value, scale, outcome)
}

// ReportFlip is Report for a bit that was inverted with a probability.
func (s *Source) ReportFlip(bit bool, probability float64, outcome bool) bool {
	if s.book == nil {
		return outcome
	}
	return s.book.record(Flip, number(bit), probability, number(outcome)) == 1
}

func number(bit bool) float64 {
	if bit {
		return 1
	}
	return 0
}
