package engine

import (
	"context"
	"math"

	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/grouprr/fast"
)

// CodecComparison is the same messages of one trial under every codec.
type CodecComparison struct {
	Upload   Direction `json:"upload"`
	Download Direction `json:"download"`
}

// Direction is the messages that go one way. Sizes are mean bytes per user.
type Direction struct {
	Codecs       []CodecSize `json:"codecs"`
	EntropyBytes float64     `json:"entropy_bytes"` // of the row bits
	// PaperBoundBytes is the GroupRR paper's bound on the row bits, with its hidden constant taken as 1. For the
	// download it covers all rows, not only those below the user. It is zero for ARR.
	PaperBoundBytes float64 `json:"paper_bound_bytes,omitempty"`
	Users           int     `json:"users"`     // how many users' messages were encoded
	RowShare        float64 `json:"row_share"` // the share of those messages' rows that was encoded
}

// CodecSize is one codec's size and speed.
type CodecSize struct {
	Codec    bitset.Codec `json:"codec"`
	Bytes    float64      `json:"bytes"` // all that the protocol sends
	StdErr   float64      `json:"bytes_se"`
	RowBytes float64      `json:"row_bytes"` // the encoded rows alone
	// Ones per second on one core.
	EncodeRate float64 `json:"encode_ones_per_second"`
	DecodeRate float64 `json:"decode_ones_per_second"`
}

// CompareCodecs runs round 1 of a trial, and encodes and decodes its messages with every codec.
func (p *Plan) CompareCodecs(ctx context.Context, g *csr.Graph, trial int) (CodecComparison, error) {
	if err := p.checkGraph(g); err != nil {
		return CodecComparison{}, err
	}
	round, err := fast.Publish(ctx, p.protocol, g, p.keys(trial), fast.Options{Workers: p.config.Workers})
	if err != nil {
		return CodecComparison{}, err
	}
	const budget = 2e8 // ten times a small run's, since the wire is all that is asked for here
	up, down, err := round.Measure(ctx, fast.Meter{Graph: g, Limits: round.Limits(), Codecs: bitset.Codecs(), Decode: true, Budget: budget})
	if err != nil {
		return CodecComparison{}, err
	}
	comparison := CodecComparison{newDirection(up), newDirection(down)}
	if m := &p.protocol.Mechanism; m.Grouped() {
		n, s := float64(m.Users), float64(m.GroupSize)
		ones := float64(g.Edges())/n/s + n/(s*s*math.Expm1(p.protocol.RowBudget))
		comparison.Upload.PaperBoundBytes = ones * math.Log2(float64(m.Groups)) / 8
		comparison.Download.PaperBoundBytes = n * p.protocol.Gate.ServerRate() * comparison.Upload.PaperBoundBytes
	}
	return comparison, nil
}

func newDirection(traffic []fast.Traffic) Direction {
	d := Direction{EntropyBytes: traffic[0].Entropy, Users: traffic[0].Users, RowShare: traffic[0].RowShare}
	for c, codec := range bitset.Codecs() {
		t := traffic[c]
		d.Codecs = append(d.Codecs, CodecSize{codec, t.Bytes, t.StdErr, t.RowBytes, t.Ones / max(t.Encode, 1).Seconds(), t.Ones / max(t.Decode, 1).Seconds()})
	}
	return d
}
