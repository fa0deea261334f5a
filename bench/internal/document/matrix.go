package document

// Matrix is a compact table for a paper: one figure for each line and column, some in bold.
type Matrix struct {
	Columns  []string
	NoteName string   // of a line under the header, if there is one
	Notes    []string // by column
	Lines    []MatrixLine
}

// MatrixLine has a cell for each column.
type MatrixLine struct {
	Name  string
	Cells []MatrixCell
}

// MatrixCell is one figure.
type MatrixCell struct {
	Text string
	Bold bool
}
