package programs

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core/internal/model"
	"qpbf/core/internal/model/program"
)

// A region is the variables that stay free. These are its kinds.
const (
	// scattered takes variables at random, and wholeRows all those of rows at random.
	scattered = iota
	wholeRows
	// stars takes variables at random with all that share a row with them, and connected spreads from one row along those that bind.
	stars
	connected
	// relaxationInduced takes those on which the relaxation differs (Danna, Rothberg and Le Pape 2005).
	// relaxationEnforced holds the others at the relaxation's values instead (Berthold 2014). These two are last, since there may be no relaxation.
	relaxationInduced
	relaxationEnforced
	regionKinds
)

const (
	// Where at least one in so many variables is binary, only those are held, and the others follow.
	binaryParts = 20
	// A region spreads along at most so many variables of a row, and so many rows of a variable.
	mostSpread = 40
)

// regions makes the neighbourhoods of one task.
type regions struct {
	*scope
	domains *program.Propagator
	root    int
	// decisions are the variables that may be held, which decides marks.
	decisions []int32
	decides   []bool
	// relaxed has the relaxation's values, or is nil.
	relaxed []float64

	x, sums []int64
	// order has the variables that a region has reached, and reached marks them, and then the rows.
	order   []int32
	reached []bool
}

// newRegions is nil if the scope has no solution.
func newRegions(s, whole *scope, relaxed []float64, t *task) *regions {
	r := &regions{scope: s, domains: program.NewPropagator(s.Program, t.Budget), decides: make([]bool, s.N()), reached: make([]bool, s.N()+s.M())}
	if !r.domains.Propagate() || s.N() == 0 {
		return nil
	}
	r.root = r.domains.Mark()
	binary := 0
	for _, d := range s.Domains {
		binary += int(model.Bit(program.Binary(d)))
	}
	// A large program would be as large with its integers free.
	all := binaryParts*binary < s.N() || !s.Linear() || s.N()-binary > 5*firstSize && t.Number%2 == 1
	at := 0
	for u, d := range s.Domains {
		if r.decides[u] = all || program.Binary(d); r.decides[u] {
			r.decisions = append(r.decisions, int32(u))
		}
		if relaxed != nil {
			for whole.Variables[at] != s.Variables[u] {
				at++
			}
			r.relaxed = append(r.relaxed, relaxed[at])
		}
	}
	t.Spend(int64(5 * whole.N()))
	return r
}

// hold gives the neighbourhood in which a share of the decisions is free, or nil if it has no solution. If it is sparing, the share is of
// those that are not at their default, and all others stay free unless the rows fix them. A value that would break a row is not held.
func (r *regions) hold(k kind, share float64, t *task) *program.Reduction {
	if r.x = r.Project(t.best.values); k.region == relaxationEnforced {
		r.x = rounded(r.relaxed, t.Rand)
	}
	r.sums, r.order = r.Sums(r.x), r.order[:0]
	clear(r.reached)
	counts := func(u int32) bool {
		return r.decides[u] && (k.sparing == 0 || r.x[u] != program.Nearest(r.Domains[u], 0))
	}
	var held []int32
	for _, u := range r.decisions {
		if counts(u) {
			held = append(held, u)
		}
	}
	t.Rand.Shuffle(len(held), func(a, b int) { held[a], held[b] = held[b], held[a] })
	t.Spend(int64(2*r.Size() + 10*len(held)))
	r.grow(k.region, held, 1+int(share*float64(len(held))), counts, t)
	// Holding the values that are not 0 first lets the rows fix most others.
	for _, zero := range [...]bool{false, true} {
		for _, u := range held {
			if !r.reached[u] && (r.x[u] == 0) == zero && !program.Fixed(r.domains.Now[u]) && !t.Poll() {
				r.domains.Try(u, program.Only(r.x[u]))
			}
		}
	}
	r.narrowFactors(t)
	reduction := r.Then(r.domains.Reduce())
	r.domains.Undo(r.root)
	return reduction
}

// narrowFactors leaves each free factor of a product two neighbouring values, which makes the neighbourhood a binary one.
func (r *regions) narrowFactors(t *task) {
	for _, product := range r.Products {
		for _, u := range [...]int32{product.U, product.V} {
			if d := r.domains.Now[u]; d.Upper-d.Lower > 1 {
				lower := max(d.Lower, min(d.Upper-1, r.x[u]-t.Rand.Int64N(2)))
				r.domains.Try(u, model.Range{Lower: lower, Upper: lower + 1})
			}
		}
	}
	t.Spend(int64(4 * len(r.Products)))
}

// grow reaches so many of the variables that count, which are listed in a random order. It starts from the rows that are broken.
func (r *regions) grow(region int, listed []int32, wanted int, counts func(int32) bool, t *task) {
	reach := func(u int32) {
		if !r.reached[u] && wanted > 0 {
			r.reached[u], r.order, wanted = true, append(r.order, u), wanted-int(model.Bit(counts(u)))
		}
	}
	reachRow := func(i int32, most int) {
		if entries := r.Rows.At(i); !r.reached[r.N()+int(i)] && len(entries) > 0 {
			r.reached[r.N()+int(i)] = true
			for k, first := 0, t.Rand.IntN(len(entries)); k < len(entries) && most > 0; k++ {
				if u := entries[(first+k)%len(entries)].Index; counts(u) || !r.decides[u] || len(entries) <= 3 {
					reach(u)
					most--
				}
			}
			t.Spend(int64(20 + 4*len(entries)))
		}
	}
	for k, first := 0, t.Rand.IntN(r.M()+1); k < r.M() && wanted > 0 && region != relaxationEnforced; k++ {
		if i := (first + k) % r.M(); program.Excess(r.Sides[i], r.sums[i]) > 0 {
			reachRow(int32(i), mostSpread)
		}
	}
	if region >= relaxationInduced {
		off := func(u int32) float64 { return math.Round(8 * math.Abs(r.relaxed[u]-float64(r.x[u]))) }
		slices.SortStableFunc(listed, func(a, b int32) int { return cmp.Compare(off(b), off(a)) })
		t.Spend(int64(100 * len(listed)))
	}
	for next, spread := 0, 0; wanted > 0 && next < len(listed) && !t.Poll(); {
		if region == connected && spread < len(r.order) {
			r.spreadFrom(r.order[spread], true, t, func(i int32) { reachRow(i, mostSpread/10) })
			spread++
			continue
		}
		u := listed[next]
		next++
		switch column := r.Columns.At(u); {
		case region == wholeRows && len(column) > 0:
			reachRow(column[t.Rand.IntN(len(column))].Index, math.MaxInt)
		case region == stars:
			reach(u)
			centre := int32(t.Rand.IntN(r.N()))
			if len(r.decisions) == r.N() || r.decides[centre] {
				centre = u
			}
			r.spreadFrom(centre, false, t, func(i int32) { reachRow(i, mostSpread) })
		default:
			reach(u)
		}
	}
}

// spreadFrom visits some rows of u, or only those that would stop a step of their lightest variable.
func (r *regions) spreadFrom(u int32, binding bool, t *task, visit func(row int32)) {
	column := r.Columns.At(u)
	for k, first, left := 0, t.Rand.IntN(len(column)+1), mostSpread; k < len(column) && left > 0; k++ {
		e := column[(first+k)%len(column)]
		sides, sum := r.Sides[e.Index], r.sums[e.Index]
		if !binding || min(sum-sides.Lower, sides.Upper-sum) <= max(e.Weight, -e.Weight) {
			visit(e.Index)
			left--
		}
	}
	t.Spend(int64(10 + 5*len(column)))
}
