package audit

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"maps"
	"math"
	"slices"
	"strings"
)

// speaker names one answer of a run.
type speaker struct{ user, round int }

// sample is the answers of one run.
type sample map[speaker][]byte

// form is a way to read a number out of an answer whose layout is unknown.
type form int

const (
	length   form = iota
	checksum      // stands for the whole answer, so only equality means anything
	bit
	float // eight bytes, little-endian
	varint
)

// reading is one such number.
type reading struct {
	speaker
	form form
	at   int // the bit, or the first byte
}

// of returns −∞ where the answer is too short.
func (r reading) of(s sample) float64 {
	answer := s[r.speaker]
	switch {
	case r.form == length:
		return float64(len(answer))
	case r.form == checksum:
		return float64(crc32.ChecksumIEEE(answer))
	case r.form == bit && r.at/8 < len(answer):
		return float64(answer[r.at/8] >> (r.at % 8) & 1)
	case r.form == float && r.at+8 <= len(answer):
		if value := math.Float64frombits(binary.LittleEndian.Uint64(answer[r.at:])); !math.IsNaN(value) {
			return value
		}
	case r.form == varint && r.at < len(answer):
		value, _ := binary.Varint(answer[r.at:])
		return float64(value)
	}
	return math.Inf(-1)
}

func (r reading) String() string {
	what := [...]string{
		length:   "the length",
		checksum: "the CRC-32",
		bit:      fmt.Sprintf("bit %d", r.at),
		float:    fmt.Sprintf("the float64 at byte %d", r.at),
		varint:   fmt.Sprintf("the varint at byte %d", r.at),
	}[r.form]
	return fmt.Sprintf("%s of user %d's answer in round %d", what, r.user, r.round)
}

// readings returns every reading of the first bytes of each answer.
func readings(samples [2][]sample) (all []reading) {
	const mostBytes = 32
	longest := map[speaker]int{}
	for _, s := range slices.Concat(samples[:]...) {
		for who, answer := range s {
			longest[who] = max(longest[who], min(len(answer), mostBytes))
		}
	}
	inOrder := func(a, b speaker) int { return cmp.Or(cmp.Compare(a.round, b.round), cmp.Compare(a.user, b.user)) }
	for _, who := range slices.SortedFunc(maps.Keys(longest), inOrder) {
		bytes := longest[who]
		for kind, places := range [...]int{length: 1, checksum: 1, bit: 8 * bytes, float: bytes - 7, varint: bytes} {
			for at := range places {
				all = append(all, reading{speaker: who, form: form(kind), at: at})
			}
		}
	}
	return all
}

// relation is how a condition compares a reading with its value.
type relation string

const (
	equal   relation = "is"
	unequal relation = "is not"
	atMost  relation = "is at most"
	above   relation = "is above"
)

type condition struct {
	reading
	relation relation
	value    float64
}

func (c condition) holds(s sample) bool {
	read := c.of(s)
	switch c.relation {
	case equal:
		return read == c.value
	case unequal:
		return read != c.value
	case atMost:
		return read <= c.value
	default:
		return read > c.value
	}
}

// event is conditions that all hold more often on one side than on the other.
type event struct {
	conditions []condition
	side       int
	promise    float64 // the bound on ε that fresh runs may be expected to give
}

func (e event) String() string {
	var parts []string
	for _, c := range e.conditions {
		parts = append(parts, fmt.Sprintf("%s %s %.10g", c.reading, c.relation, c.value))
	}
	return strings.Join(parts, ", and ")
}

func (e event) count(samples []sample) (count int) {
	for _, s := range samples {
		if !slices.ContainsFunc(e.conditions, func(c condition) bool { return !c.holds(s) }) {
			count++
		}
	}
	return count
}

// findEvent adds one condition at a time, for as long as that promises a clearly higher bound.
func findEvent(samples [2][]sample) (best event) {
	const mostConditions, leastGain = 4, 0.05
	all := readings(samples)
	for range mostConditions {
		before := best
		for _, r := range all {
			eachCondition(r, samples, func(c condition, counts [2]int) {
				for side := range counts {
					sameSide := len(before.conditions) == 0 || side == before.side
					if p := promise(counts[side], counts[1-side]); sameSide && p > best.promise {
						best = event{conditions: append(slices.Clone(before.conditions), c), side: side, promise: p}
					}
				}
			})
		}
		if best.promise < before.promise+leastGain {
			return before
		}
		added := best.conditions[len(best.conditions)-1]
		for side := range samples {
			samples[side] = slices.DeleteFunc(slices.Clone(samples[side]), func(s sample) bool { return !added.holds(s) })
		}
	}
	return best
}

// promise is a quick and cautious stand-in for epsilonBound. The square root of a count has a deviation of ½.
func promise(often, seldom int) float64 {
	const margin = 3 // six deviations, since thousands of conditions are tried
	if often <= seldom {
		return 0
	}
	return 2 * math.Log(max(0, math.Sqrt(float64(often))-margin)/(math.Sqrt(float64(seldom))+margin))
}

// eachCondition yields each comparison with a value that was read, and the samples of each side for which it holds.
func eachCondition(r reading, samples [2][]sample, yield func(condition, [2]int)) {
	tally := map[float64][2]int{}
	for side := range samples {
		for _, s := range samples[side] {
			value := r.of(s)
			counts := tally[value]
			counts[side]++
			tally[value] = counts
		}
	}
	rest := func(counts [2]int) [2]int { return [2]int{len(samples[0]) - counts[0], len(samples[1]) - counts[1]} }
	var upTo [2]int
	for _, value := range slices.Sorted(maps.Keys(tally)) {
		counts := tally[value]
		upTo = [2]int{upTo[0] + counts[0], upTo[1] + counts[1]}
		yield(condition{r, equal, value}, counts)
		yield(condition{r, unequal, value}, rest(counts))
		if r.form != checksum {
			yield(condition{r, atMost, value}, upTo)
			yield(condition{r, above, value}, rest(upTo))
		}
	}
}
