package engine

import (
	"cmp"
	"context"
	"fmt"

	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/meter"
	"github.com/grouprr/grouprr/internal/sysmem"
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
	// download it covers all rows, not only those below the user. It is zero for the others.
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

// CompareCodecs measures one trial's messages under every codec. Speeds and the paper's bound are zero for an
// algorithm that does not offer them.
func (p *Plan) CompareCodecs(ctx context.Context, g *csr.Graph, trial int) (CodecComparison, error) {
	var up, down meter.Codecs
	err := p.checkGraph(g)
	if err != nil {
		return CodecComparison{}, err
	}
	if comparer, offered := p.plan.(meter.Comparer); offered {
		m, work := p.machine(), fmt.Sprintf("encoding the messages of %s on %d nodes", p.config.Algorithm, g.Nodes())
		if err = sysmem.Available(p.config.MaxMemory).Check(work, comparer.CompareBytes(g, m.Workers), smallerGraph); err == nil {
			up, down, err = comparer.CompareCodecs(ctx, newTrial(ctx, g, trial, m))
		}
	} else {
		up, down, err = p.runEachCodec(ctx, g, trial)
	}
	if err != nil {
		return CodecComparison{}, err
	}
	return CodecComparison{newDirection(up), newDirection(down)}, nil
}

// runEachCodec repeats a whole trial for each codec, with the same parameters.
func (p *Plan) runEachCodec(ctx context.Context, g *csr.Graph, trial int) (up, down meter.Codecs, err error) {
	for _, codec := range bitset.Codecs() {
		other := *p
		other.setting.Codec, other.config.NoWire = codec, false
		if err := other.prepare(); err != nil {
			return up, down, err
		}
		r, err := other.Run(ctx, g, trial)
		if err != nil {
			return up, down, err
		}
		w := cmp.Or(r.Wire, new(Wire))
		up.Traffic = append(up.Traffic, meter.Traffic{Bytes: w.UploadBytes, StdErr: w.UploadStdErr, Users: w.UploadUsers, RowShare: 1})
		down.Traffic = append(down.Traffic, meter.Traffic{
			Bytes: w.DownloadBytes, StdErr: w.DownloadStdErr, RowBytes: w.DownloadRowBytes, Entropy: w.DownloadEntropyBytes,
			Users: w.DownloadUsers, RowShare: w.DownloadRowShare,
		})
	}
	return up, down, nil
}

func newDirection(all meter.Codecs) Direction {
	traffic := all.Traffic
	d := Direction{EntropyBytes: traffic[0].Entropy, PaperBoundBytes: all.PaperBound, Users: traffic[0].Users, RowShare: traffic[0].RowShare}
	for c, codec := range bitset.Codecs() {
		t := traffic[c]
		d.Codecs = append(d.Codecs, CodecSize{codec, t.Bytes, t.StdErr, t.RowBytes, t.Ones / max(t.Encode, 1).Seconds(), t.Ones / max(t.Decode, 1).Seconds()})
	}
	return d
}
