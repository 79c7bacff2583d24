package structure

import (
	"math"

	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model"
)

// Explanations of one function are compared by minimum description length (Rissanen
// 1978). A right row turns heavy pairs into light ones or none. A wrong one leaves them heavy, or adds more.
const (
	// precision is the share of a penalty to which each pair is described.
	precision = 0x1p-32
	// termBits is the cost of one term of a row.
	termBits = 16
	// A row is judged by about so many of its pairs.
	sampledPairs = 256
)

// bitsOf is about log2(1 + |w|/unit), and is the same on every processor.
func bitsOf(w, unit float64) float64 {
	return float64(math.Float64bits(1+math.Abs(w)/unit)-math.Float64bits(1)) / (1 << 52)
}

// length is the bits that describe the rows and the objective's pairs, in multiples of a unit.
func (s *Structure) length(unit float64) (bits float64) {
	for _, coupling := range s.Objective.coupling {
		bits += bitsOf(coupling, unit)
	}
	bits /= 2
	for _, row := range s.Rows {
		bits += float64(termBits * len(row.Terms))
	}
	return bits
}

// A rowPair is two variables of a row: their coupling, and what the row's square gives them under a penalty of 1.
type rowPair struct{ coupling, square float64 }

// pairsOf is a sample of a row's pairs, or all of them.
func (q *Quadratic) pairsOf(row model.Row) (pairs []rowPair) {
	n := len(row.Terms)
	all := n * (n - 1)
	count := min(all, sampledPairs)
	for k := range count {
		at := k
		if count < all {
			at = int(random.Scatter(uint64(k)) % uint64(all))
		}
		first := at % n
		a, b := row.Terms[first], row.Terms[(first+1+at/n)%n]
		pairs = append(pairs, rowPair{q.at(int32(a.Variable), int32(b.Variable)), 2 * a.Weight * b.Weight})
	}
	return pairs
}

// lengthWithout describes the pairs once a square with the given penalty is taken from them.
func lengthWithout(pairs []rowPair, penalty, unit float64) (bits float64) {
	for _, p := range pairs {
		bits += bitsOf(p.coupling-float64(penalty*p.square), unit)
	}
	return bits
}

// lengthens reports whether q, from which the row's square has been taken, would be shorter with it put back.
func (q *Quadratic) lengthens(row model.Row) bool {
	pairs, unit := q.pairsOf(row), precision*row.Penalty
	return lengthWithout(pairs, -row.Penalty, unit) < lengthWithout(pairs, 0, unit)
}

// shortestPenalty refines a row's noisy penalty to one that explains some pairs in full. An
// estimate would leave faint traces where the objective has no pair, and its own pairs would then pass for conflicts.
func (q *Quadratic) shortestPenalty(row model.Row) float64 {
	pairs, unit := q.pairsOf(row), precision*row.Penalty
	best, shortest := row.Penalty, math.Inf(1)
	for _, p := range pairs {
		if penalty := p.coupling / p.square; near(penalty, row.Penalty, noiseShare) {
			if bits := lengthWithout(pairs, penalty, unit); bits < shortest {
				best, shortest = penalty, bits
			}
		}
	}
	return best
}

// hasExactly reports whether nearly all of a row's pairs are its square and nothing else.
func (q *Quadratic) hasExactly(row model.Row) bool {
	pairs, off := q.pairsOf(row), 0
	for _, p := range pairs {
		off += bit(!near(p.coupling, row.Penalty*p.square, 1e-6))
	}
	return misfitParts*off <= len(pairs)
}
