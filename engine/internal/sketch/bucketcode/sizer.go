package bucketcode

import (
	"math"
	"math/bits"
)

// Sizer is the fast twin of a Stream that writes. It finds the length, and keeps no bytes.
//
// Each bit's code depends on all before it, so one stream cannot be shared among cores, and its speed bounds theirs.
// Stream's branches follow random numbers, and are often mispredicted. So Sizer first spells many numbers out as
// steps, from a table, and then codes the steps in one loop whose only such branch is taken once for each byte.
type Sizer struct {
	low, high uint32
	bytes     int
	models    [Kinds][places]chance
	used      [Kinds]bool // which models have learnt anything
	batch     [batchSteps + longestSpelling]step
}

// step is one bit to code, below the place of its chance in a model.
type step uint8

// The places of a model's chances: those of model.longer, one that stays even, and those of model.digits.
const (
	evenPlace  = 31
	firstDigit = 32
	places     = 128
)

const (
	batchSteps      = 256
	longestSpelling = 64 // of any bucket
)

// spellSize appends the steps that Stream.Size takes.
func spellSize(steps []step, size uint32) []step {
	add := func(place int, bit uint32) { steps = append(steps, step(place)<<1|step(bit)) }
	length := bits.Len32(size)
	for place := range min(length+1, 31) {
		add(place, truth(length > place))
	}
	for digit := length - 2; digit >= 0; digit-- {
		place := evenPlace
		if before := int(size >> (digit + 1)); before < 4 {
			place = firstDigit + 3*(length-2) + before - 1
		}
		add(place, size>>digit&1)
	}
	return steps
}

// spellBucket appends the steps that Stream.Bucket takes.
func spellBucket(steps []step, bucket int32) []step {
	steps = spellSize(steps, uint32(max(bucket, -bucket)))
	if bucket != 0 {
		steps = append(steps, evenPlace<<1|step(truth(bucket < 0)))
	}
	return steps
}

// largestTabulated is the largest size of bucket that has at most 15 steps.
const largestTabulated = 127

type spelling struct {
	steps  [16]step // copied whole, which needs no branch
	length int
}

var spellings = func() (table [2*largestTabulated + 1]spelling) {
	for at := range table {
		table[at].length = len(spellBucket(table[at].steps[:0], int32(at-largestTabulated)))
	}
	return table
}()

// Reset starts a stream. Clearing every model would cost more than a short report does.
func (s *Sizer) Reset() {
	s.low, s.high, s.bytes = 0, math.MaxUint32, 0
	for kind, used := range s.used {
		if used {
			clear(s.models[kind][:])
		}
	}
	clear(s.used[:])
}

// WriteSize implements Writer.
func (s *Sizer) WriteSize(kind int, size uint32) { s.code(kind, spellSize(s.batch[:0], size)) }

// WriteBuckets implements Writer.
func (s *Sizer) WriteBuckets(kind int, buckets []int32, unit int32) {
	end := 0
	for _, bucket := range buckets {
		bucket /= unit
		if at := uint32(bucket + largestTabulated); at < uint32(len(spellings)) {
			*(*[16]step)(s.batch[end:]) = spellings[at].steps
			end += spellings[at].length
		} else {
			end = len(spellBucket(s.batch[:end], bucket))
		}
		if end >= batchSteps {
			s.code(kind, s.batch[:end])
			end = 0
		}
	}
	s.code(kind, s.batch[:end])
}

// code is coder.adapt for each of the steps.
func (s *Sizer) code(kind int, steps []step) {
	if len(steps) == 0 {
		return
	}
	s.used[kind] = true
	model, low, high := &s.models[kind], s.low, s.high
	for _, next := range steps {
		p, bit := &model[next>>1], uint32(next&1)
		middle := divide(low, high, p.ofOne())
		p.learn(bit)
		model[evenPlace] = chance{} // which must not learn
		ones := -bit
		low = low&ones | (middle+1)&^ones
		high = middle&ones | high&^ones
		for (low^high)>>24 == 0 {
			low, high = low<<8, high<<8|0xff
			s.bytes++
		}
	}
	s.low, s.high = low, high
}

// Len returns what Stream.Len would.
func (s *Sizer) Len() int { return s.bytes + 1 }
