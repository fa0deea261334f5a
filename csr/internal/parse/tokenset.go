package parse

import "math/bits"

// tokenSet has a bit for each token, up to the largest that it holds: first of the plain ones, then of the named.
type tokenSet struct {
	words  [2][]uint64
	before [2][]uint32 // the tokens below each word, once they are counted
}

func locate(token uint32) (kind, word uint32, bit uint64) {
	return token >> 31, token &^ named / 64, 1 << (token % 64)
}

func (s *tokenSet) has(token uint32) bool {
	kind, word, bit := locate(token)
	return int(word) < len(s.words[kind]) && s.words[kind][word]&bit != 0
}

func (s *tokenSet) add(token uint32) {
	kind, word, bit := locate(token)
	if missing := int(word) + 1 - len(s.words[kind]); missing > 0 {
		s.words[kind] = append(s.words[kind], make([]uint64, missing)...)
	}
	s.words[kind][word] |= bit
}

// count returns the number of tokens, and prepares place.
func (s *tokenSet) count() (tokens int) {
	for kind, words := range s.words {
		s.before[kind] = make([]uint32, len(words))
		for at, word := range words {
			s.before[kind][at] = uint32(tokens)
			tokens += bits.OnesCount64(word)
		}
	}
	return tokens
}

// place returns the number of tokens below one.
func (s *tokenSet) place(token uint32) uint32 {
	kind, word, bit := locate(token)
	return s.before[kind][word] + uint32(bits.OnesCount64(s.words[kind][word]&(bit-1)))
}
