package exchange

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
	"qpbf/core/internal/presolve/structure"
)

// A slack is some variables that can make up any difference in one equality, within their reach.
type slack struct {
	// bits are in ascending order of size, and others are the rest of the row.
	bits, others []core.Term
	// The row is met within spare of its side.
	side, spare float64
}

// takeSlack turns each equality that has slack into a range on its other
// variables. What the slack costs goes into their linear terms.
func takeSlack(s *structure.Structure, rows []model.Row, linear []float64, follows []bool) (slacks []slack) {
	uses := make([]int32, len(linear))
	for _, row := range rows {
		for _, t := range row.Terms {
			uses[t.Variable]++
		}
	}
	for _, g := range s.Gadgets {
		uses[g.Output.Variable()] += 2
		for _, l := range g.Inputs {
			uses[l.Variable()] += 2
		}
	}
	for k, row := range rows {
		if row.Lower != row.Upper {
			continue
		}
		bits, rate := slackBits(row, linear, func(u int) bool {
			others, _ := s.Objective.Row(int32(u))
			return uses[u] == 1 && len(others) == 0
		})
		// One bit in a group is just one more choice.
		if halfway(row) == 0 && (len(bits) == 0 || len(bits) == 1 && row.Counts()) {
			continue
		}
		for _, t := range bits {
			follows[t.Variable] = true
		}
		for _, t := range row.Terms {
			linear[t.Variable] -= float64(rate * t.Weight)
		}
		others := slices.DeleteFunc(slices.Clone(row.Terms), func(t core.Term) bool { return follows[t.Variable] && uses[t.Variable] == 1 })
		least, most := model.Reach(bits)
		rows[k].Terms, rows[k].Lower, rows[k].Upper = others, row.Lower-most, row.Upper-least
		if spare := halfway(row); spare > 0 {
			// One step out, the square has risen by two times the penalty.
			rows[k].Lower, rows[k].Upper, rows[k].Penalty = rows[k].Lower-spare, rows[k].Upper+spare, 2*row.Penalty
		}
		if len(bits) > 0 {
			slacks = append(slacks, slack{bits, others, row.Upper, cmp.Or(halfway(row), math.Abs(bits[0].Weight)/2)})
		}
	}
	return slacks
}

// halfway is a half if a recovered row has integer weights and a side between two
// integers, either of which is then as good as the other. Else it is 0.
func halfway(row model.Row) float64 {
	if !stated(row.Penalty) && row.Tolerance == 0 && row.Upper-math.Floor(row.Upper) == 0.5 {
		return 0.5
	}
	return 0
}

// slackBits picks, from the variables that stand in nothing else, those that
// cost the same rate for each unit of the row, and leave no gap in what they can add up to.
func slackBits(row model.Row, linear []float64, alone func(u int) bool) (bits []core.Term, rate float64) {
	const mostRates = 8
	candidates := slices.DeleteFunc(slices.Clone(row.Terms), func(t core.Term) bool { return !alone(t.Variable) })
	slices.SortStableFunc(candidates, func(a, b core.Term) int { return cmp.Compare(math.Abs(a.Weight), math.Abs(b.Weight)) })
	if len(candidates) == 0 {
		return nil, 0
	}
	unit := math.Abs(candidates[0].Weight)
	multiple := func(w float64) bool { return math.Abs(math.Remainder(w, unit)) <= row.Tolerance }
	if halfway(row) > 0 {
		unit = 2
	} else if !multiple(row.Upper) || slices.ContainsFunc(row.Terms, func(t core.Term) bool { return !multiple(t.Weight) }) {
		return nil, 0
	}
	// Taking a penalty out leaves some rounding in the linear terms.
	noise := 0.0
	if !stated(row.Penalty) {
		least, most := model.Reach(row.Terms)
		noise = 0x1p-44 * row.Penalty * (most - least)
	}
	rates, widest := []float64{0}, 0.0
	for _, t := range candidates[:min(mostRates, len(candidates))] {
		rates = append(rates, linear[t.Variable]/t.Weight)
	}
	for _, tried := range rates {
		var class []core.Term
		var reach float64
		for _, t := range candidates {
			size := math.Abs(t.Weight)
			if size <= reach+unit+row.Tolerance && math.Abs(linear[t.Variable]/t.Weight-tried) <= float64(1e-9*math.Abs(tried))+noise {
				class, reach = append(class, t), reach+size
			}
		}
		if reach > widest {
			bits, rate, widest = class, tried, reach
		}
	}
	return bits, rate
}

// fill sets the bits of x that bring the row nearest to its side.
func (s slack) fill(x core.Labeling) {
	least, _ := model.Reach(s.bits)
	missing := s.side - least
	for _, t := range s.others {
		missing -= float64(t.Weight * float64(x[t.Variable]))
	}
	for _, t := range slices.Backward(s.bits) {
		adds := math.Abs(t.Weight) <= missing+s.spare
		if adds {
			missing -= math.Abs(t.Weight)
		}
		x[t.Variable] = model.Bit(adds == (t.Weight > 0))
	}
}
