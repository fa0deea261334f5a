package noisy

import (
	"github.com/grouprr/grouprr/engine/internal/rivals/kernel"
	"github.com/grouprr/grouprr/internal/huge"
)

// Matrix is the published bits, stored: those below the diagonal, and if it is mirrored those above it too.
type Matrix struct {
	nodes, stride int
	mirrored      bool
	words         []uint64
}

// NewMatrix returns a matrix of zeros.
func NewMatrix(nodes int, mirrored bool) *Matrix {
	stride := wordsFor(nodes)
	return &Matrix{nodes, stride, mirrored, huge.Make[uint64](nodes * stride)}
}

// MatrixBytes returns the memory that a Matrix takes.
func MatrixBytes(nodes int) float64 { return 8 * float64(nodes) * float64(wordsFor(nodes)) }

// StoreWork forecasts Rows.Store.
func StoreWork(nodes int, mirrored bool) float64 {
	bits := float64(nodes) * float64(nodes)
	if !mirrored {
		bits /= 2
	}
	return FlipCost*bits + byteCost*MatrixBytes(nodes) + 100*float64(nodes)
}

func (m *Matrix) row(i int) []uint64 { return m.words[i*m.stride:][:m.stride] }

func (m *Matrix) bit(i, j int) int { return int(m.words[i*m.stride+j/64] >> (j % 64) & 1) }

// Add enters the row that a user sent. Each user's may be added once.
func (m *Matrix) Add(user int, ones []uint32) {
	toggle(m.row(user), ones, 0)
	if m.mirrored {
		for _, j := range ones {
			m.row(int(j))[user/64] |= 1 << (user % 64)
		}
	}
}

// Ones returns the number of ones in row i.
func (m *Matrix) Ones(i int) int { return kernel.Ones(m.row(i)) }

// cut returns the line of row i that starts at a column.
func (m *Matrix) cut(i, first int) *kernel.Cut { return (*kernel.Cut)(m.row(i)[first/64:]) }
