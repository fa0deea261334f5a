package kernel

// Tally adds 1 to counts at each of the columns, which must lie within it.
func Tally[Column uint16 | uint32](counts []uint32, columns []Column) {
	for ; len(columns) > 8; columns = columns[8:] {
		counts[columns[0]]++
		counts[columns[1]]++
		counts[columns[2]]++
		counts[columns[3]]++
		counts[columns[4]]++
		counts[columns[5]]++
		counts[columns[6]]++
		counts[columns[7]]++
	}
	for _, column := range columns {
		counts[column]++
	}
}
