package kernel

import "math"

// A Column is one column of a panel, which is so many rows of a matrix.
type Column = [Panel]float64

// A Tile of columns fills the registers.
const Panel, Tile = 16, 8

// SubtractColumn takes each left[k] times factors[k][row] from the target, with one rounding each.
func SubtractColumn(target *Column, left, factors []Column, row int) {
	if len(left) > 0 {
		_ = factors[len(left)-1][row]
		subtractColumnActive(target, left, factors, row)
	}
}

func subtractColumnGeneric(target *Column, left, factors []Column, row int) {
	for k := range left {
		factor := -factors[k][row]
		for i, entry := range &left[k] {
			target[i] = math.FMA(entry, factor, target[i])
		}
	}
}

// SubtractColumns is [SubtractColumn] for each target, with the rows from the given one on.
func SubtractColumns(targets *[Tile]Column, left, factors []Column, row int) {
	if len(left) > 0 {
		_ = factors[len(left)-1][row+Tile-1]
		subtractColumnsActive(targets, left, factors, row)
	}
}

func subtractColumnsGeneric(targets *[Tile]Column, left, factors []Column, row int) {
	for j := range targets {
		subtractColumnGeneric(&targets[j], left, factors, row+j)
	}
}
