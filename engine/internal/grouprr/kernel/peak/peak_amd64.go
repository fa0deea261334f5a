package peak

// peakOperations is how many vector additions one turn of peak does.
const peakOperations = 12

// peak runs independent 256-bit integer additions, the most that the vector units can retire. It needs AVX2.
func peak(turns int)
