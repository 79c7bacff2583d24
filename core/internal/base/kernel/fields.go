package kernel

// FieldBlock divides the length of the fields given to [AddRow].
const FieldBlock = 16

// AddRow adds sign·row to the fields. sign is 1 or -1, so only the sums round.
func AddRow(field []float64, row []float32, sign float64) {
	_ = row[len(field)-1]
	if active != Generic {
		addRowVector(field, row, sign)
		return
	}
	addRowGeneric(field, row, sign)
}

func addRowGeneric(field []float64, row []float32, sign float64) {
	for u, w := range row[:len(field)] {
		field[u] += sign * float64(w)
	}
}
