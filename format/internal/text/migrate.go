package text

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/internal/exact"
)

// judgedAnew reports whether versions 2 and 3 may disagree on when one of the rows holds. Version 2 rounded
// the sum. It had no tolerance if all weights were integers, and else 1e-9 of the smallest plus 2^-50 of all their sizes.
func judgedAnew(rows []core.Constraint) bool {
	return slices.ContainsFunc(rows, func(c core.Constraint) bool {
		total, unit, integers := 0.0, 1.0, true
		for _, t := range c.Terms {
			if size := math.Abs(t.Weight); size != 0 {
				total, unit, integers = total+size, min(unit, size), integers && exact.IsInteger(size)
			}
		}
		if c.Lower < -2*total && c.Upper > 2*total {
			return false
		}
		if integers {
			return total > 1<<53 || nearInteger(c.Lower) || nearInteger(c.Upper)
		}
		// Below that share of the unit, a difference between the two tolerances is itself noise.
		const negligible = 1e-6
		return max(0x1p-50*total, exact.Noise(c.Lower, 1), exact.Noise(c.Upper, 1)) > negligible*unit
	})
}

func nearInteger(side float64) bool {
	return !exact.IsInteger(side) && math.Abs(side-math.Round(side)) <= exact.BoundTolerance(side)
}

// Migrate drops what a record of version 2 claims under its own rule for rows, where that may matter. All else stays.
func Migrate(p *core.Problem) {
	if judgedAnew(p.Constraints) {
		if dropProof(p); p.Ranking != nil {
			p.Ranking.Proven = false
		}
	}
}
