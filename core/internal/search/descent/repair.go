package descent

import (
	"iter"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
)

const (
	// Flips change their neighbours' costs, so a violation is taken away in so many rounds, with fresh costs for each.
	repairRounds = 4
	// A round mends at most so many rows, which keeps its time linear.
	mostRepaired = 64
)

// Repair leads x, in place, back into rows that it breaks, by the flips that cost least for what
// they mend. It flips no variable that is held, and makes no row worse, so it may fall short.
// Once stopped, it does the rest in one round.
func Repair(g *view.Graph, rows []core.Constraint, held func(u int) bool, x core.Labeling, stopped func() bool) {
	r := newRepair(rows, held, x)
	for rounds := repairRounds; rounds > 0; rounds-- {
		broken := r.broken()
		if broken == nil {
			return
		}
		if stopped() {
			rounds = 1
		}
		fields := Fields(g, x)
		for _, k := range broken {
			r.mend(k, r.violation(k, 0)*float64(rounds-1)/float64(rounds), fields)
		}
	}
}

type repair struct {
	x           core.Labeling
	held        func(u int) bool
	rows        []model.Row
	sums        []float64
	occurrences lists.Of[occurrence]
}

func newRepair(rows []core.Constraint, held func(u int) bool, x core.Labeling) *repair {
	r := &repair{x: x, held: held}
	for _, c := range rows {
		row := model.RowOf(c)
		r.rows, r.sums = append(r.rows, row), append(r.sums, row.Sum(x))
	}
	r.occurrences = lists.Gather(len(x), func(add func(int32, occurrence)) {
		for k, row := range r.rows {
			for _, t := range row.Terms {
				add(int32(t.Variable), occurrence{k, t.Weight})
			}
		}
	})
	return r
}

func (r *repair) flip(u int) {
	for _, o := range r.occurrences.At(int32(u)) {
		r.sums[o.row] += r.change(u, o.weight)
	}
	r.x[u] ^= 1
}

type occurrence struct {
	row    int
	weight float64
}

// violation is that of row k, after a change of its sum.
func (r *repair) violation(k int, change float64) float64 {
	row, sum := &r.rows[k], r.sums[k]+change
	return max(0, row.Lower-row.Tolerance-sum, sum-row.Upper-row.Tolerance)
}

func (r *repair) broken() (rows []int) {
	for k := 0; k < len(r.rows) && len(rows) < mostRepaired; k++ {
		if r.violation(k, 0) > 0 {
			rows = append(rows, k)
		}
	}
	return rows
}

// change is what flipping u adds to a sum in which it has the weight.
func (r *repair) change(u int, weight float64) float64 {
	return float64(weight * (1 - 2*float64(r.x[u])))
}

// mend brings the violation of row k down to the goal.
func (r *repair) mend(k int, goal float64, fields []float64) {
	terms := r.rows[k].Terms
	helps := func(t core.Term) bool { return r.violation(k, r.change(t.Variable, t.Weight)) < r.violation(k, 0) }
	// A candidate is the rank of its cost above its place in the row, since plain numbers sort several times faster.
	candidates, raise := make([]int64, 0, len(terms)), r.sums[k] < r.rows[k].Lower
	for place, t := range terms {
		if r.change(t.Variable, t.Weight) > 0 == raise && !r.held(t.Variable) {
			candidates = append(candidates, rank(r.change(t.Variable, fields[t.Variable])/math.Abs(t.Weight))<<32|int64(place))
		}
	}
	for candidate := range ascending(candidates) {
		if r.violation(k, 0) <= goal {
			return
		}
		t := terms[uint32(candidate)]
		u, rows := t.Variable, r.occurrences.At(int32(t.Variable))
		harmed := func(o occurrence) bool { return r.violation(o.row, r.change(u, o.weight)) > r.violation(o.row, 0) }
		if helps(t) && !slices.ContainsFunc(rows, harmed) {
			r.flip(u)
		}
	}
}

// ascending sorts only as far as it is read, which in a long row is seldom far. It reorders the numbers.
func ascending(numbers []int64) iter.Seq[int64] {
	const sampled = 16
	return func(yield func(int64) bool) {
		for _, everything := range [...]bool{len(numbers) < sampled*sampled, true} {
			limit, count := int64(math.MaxInt64), 0
			for k := 0; k < sampled && !everything; k++ {
				limit = min(limit, numbers[k*len(numbers)/sampled])
			}
			for k, number := range numbers {
				if number <= limit {
					numbers[k], numbers[count], count = numbers[count], number, count+1
				}
			}
			slices.Sort(numbers[:count])
			if slices.ContainsFunc(numbers[:count], func(number int64) bool { return !yield(number) }) {
				return
			}
			numbers = numbers[count:]
		}
	}
}

// rank is a 32-bit integer that rises with the cost.
func rank(cost float64) int64 {
	size := int64(math.Float64bits(math.Abs(cost)) >> 32)
	if cost < 0 {
		return -size
	}
	return size
}

// Fields has what raising each variable from 0 to 1 adds.
func Fields(g *view.Graph, x core.Labeling) []float64 {
	pull, fields := g.Pull(), slices.Clone(g.Linear())
	for u := range g.N() {
		others, weights := g.Row(u)
		for k, v := range others {
			fields[u] += float64(weights[k] * pull[x[v]&1])
			fields[v] += float64(weights[k] * pull[x[u]&1])
		}
	}
	return fields
}
