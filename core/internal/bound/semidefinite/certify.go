package semidefinite

import (
	"cmp"
	"math"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/cholesky"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/bound/tree"
	"qpbf/core/internal/exact/elimination"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
	"qpbf/internal/exact"
)

// entryWork is for adding to an entry of a large matrix, which is seldom in the cache.
const entryWork = 16

// A certifier proves bounds. With a multiplier t on each constraint, a feasible labeling s has at least
//
//	offset + Σ t·side + s'(C - Σ t·b·b')s
//
// where C has the couplings and b a constraint's weights. Each s[u]² is 1, so
// the matrix's diagonal can be traded for a number. If it is traded for one that
// makes the matrix positive semidefinite, the last term is at least 0.
type certifier struct {
	// order is nil for a dense factorisation, which cliques and rows always get.
	order *elimination.Order
}

// Fits reports whether the relaxation takes about as much memory as the model does, or about a gigabyte at the most.
func Fits(m tree.Model, stopped func() bool) bool {
	g, dense := m.Graph, m.Graph.N
	if dense > alwaysFits && dense <= mostNodes && len(m.Rows) == 0 {
		dense -= len(sparseOrder(g, stopped).Bags)
	}
	return dense <= alwaysFits || dense*dense <= 16*len(g.Edges)
}

func sparseOrder(g *signed.Graph, stopped func() bool) *elimination.Order {
	return elimination.Eliminating(g, min(widestBag, g.N/bagParts), stopped)
}

func (s *solver) plain() bool { return len(s.cliques.constraints)+len(s.rows) == 0 }

func (s *solver) factorOrder() *elimination.Order {
	if !s.plain() || s.n < fewestForSparse {
		return nil
	}
	if s.order == nil {
		s.order = sparseOrder(s.graph, s.job.Stopped)
	}
	return s.order
}

func (s *solver) proofWork() int64 {
	return cholesky.Work(s.n, s.factorOrder()) + int64(5*len(s.graph.Edges)+8*len(s.cliques.links))
}

// An assumption is a constraint that holds only where a tie does: its two spins add up to 2 or -2.
type assumption struct {
	signed.Tie
	multiplier float64
}

// prove tries for a bound that is so far below the estimate. The assumption may be nil.
func (s *solver) prove(loss float64, assumed *assumption) (bound exact.Wide, proven bool) {
	s.job.Spend(s.proofWork())
	c := certificate{matrix: &s.matrix, diagonal: make([]float64, s.n), over: budget.Paced(s.job.Stopped)}
	s.matrix.Reset(s.n, s.factorOrder(), c.over)
	for _, e := range s.graph.Edges {
		if c.over(entryWork) {
			return bound, false
		}
		w := e.Weight.Float() / s.unit
		c.matrix.Add(e.U, e.V, -w/4)
		c.add(w / 2)
		c.size += math.Abs(w)
	}
	var terms []model.Term
	for b, links := range s.cliques.all() {
		terms = terms[:0]
		for _, link := range links {
			terms = append(terms, model.Term{Variable: int(link.Node), Weight: int64(link.Weight)})
		}
		c.addSquare(terms, max(0, float64(b.Updated)), 1)
	}
	for k, row := range s.rows {
		c.addSquare(row.Terms, s.rowMultiplier(k), float64(row.Radius))
	}
	if assumed != nil {
		a, b := assumed.Tie[0], assumed.Tie[1]
		c.addSquare([]model.Term{signed.Spin(a), signed.Spin(b)}, assumed.multiplier/s.unit, 2)
	}
	for u, along := range s.along {
		if c.over(entryWork) {
			return bound, false
		}
		entry := c.diagonal[u] - float64(along) + float64(loss/s.unit/float64(s.n)*float64(s.weight[u]))
		c.matrix.Add(int32(u), int32(u), entry)
		c.add(-entry)
	}
	shift, proven := c.matrix.Prove(s.job.Threads, s.job.Stopped)
	// Each number has been rounded at most once for each term, and a few times more.
	value := (c.sum - float64(float64(s.n)*shift) - float64(float64(c.terms+16)*0x1p-51*c.size)) * s.unit
	if !proven || !(value > -0x1p124) {
		return bound, false
	}
	return s.graph.Constant.Add(exact.Floor(min(value, 0x1p124))), true
}

// rowMultiplier is the one that a proof takes: not positive, and no larger than the row's penalty.
func (s *solver) rowMultiplier(k int) float64 {
	multiplier := min(0, float64(s.rowConstraints.constraints[k].Updated)/s.rowScales[k]/s.rowScales[k])
	if penalty := s.rows[k].Penalty; !penalty.IsZero() {
		multiplier = max(multiplier, -penalty.Float()/s.unit*(1-0x1p-40))
	}
	return multiplier
}

// A certificate collects a matrix off its diagonal, and the number that goes with it.
type certificate struct {
	matrix *cholesky.Matrix
	// diagonal has what the constraints would put there.
	diagonal []float64
	// size adds up the sizes of all terms, in the matrix and in the sum.
	sum, size float64
	terms     int
	// over polls. Once it has reported true, the certificate lacks terms and proves nothing.
	over func(work int) bool
}

func (c *certificate) add(term float64) {
	c.sum, c.size, c.terms = c.sum+term, c.size+math.Abs(term), c.terms+1
}

// addSquare adds multiplier·(side² - sum²).
func (c *certificate) addSquare(terms []model.Term, multiplier, side float64) {
	if multiplier == 0 {
		return
	}
	var length float64
	for k, t := range terms {
		if c.over(entryWork * k) {
			return
		}
		scaled := float64(-multiplier * float64(t.Weight))
		for _, other := range terms[:k] {
			c.matrix.Add(int32(t.Variable), int32(other.Variable), float64(scaled*float64(other.Weight)))
		}
		own := float64(scaled * float64(t.Weight))
		c.diagonal[t.Variable] += own
		c.add(own)
		length += math.Abs(float64(t.Weight))
	}
	c.add(float64(multiplier * side * side))
	c.size += math.Abs(multiplier * length * length)
}

// gradientNorm is the size of the gradient, in the graph's units and summed over the nodes.
func (s *solver) gradientNorm() float64 {
	return s.unit * (1e-7*float64(s.n) + math.Sqrt(float64(s.n)*float64(kernel.Dot(s.gradient, s.gradient))))
}

// raise proves a bound near the estimate, in a few tries.
func (s *solver) raise(tries int) {
	estimate, slope := s.estimate(), s.gradientNorm()
	factor := cmp.Or(s.lossPerGradient, 2) / 2
	for range tries {
		if !(estimate-float64(factor*slope) > s.proven()) || s.job.Stopped() {
			return
		}
		bound, proven := s.prove(factor*slope, nil)
		if proven {
			s.lossPerGradient = factor
			s.accept(bound)
			return
		}
		factor *= lossGrowth
		s.lossPerGradient = 2 * factor
	}
}

func (s *solver) accept(bound exact.Wide) {
	if s.bound.Less(bound) {
		s.bound = bound
		s.recordDuals()
	}
	if s.job.Raised != nil {
		s.job.Raised(s.bound)
	}
}

// recordDuals restates the rows' multipliers for sums of labels. The shadow price is
// the slope of a row's term, where each spin is its vector's part along that of node 0.
func (s *solver) recordDuals() {
	if len(s.rows) == 0 {
		return
	}
	spins := s.cosinesWith(s.vectors[0])
	for k, row := range s.rows {
		var sum float64
		for _, t := range row.Terms {
			sum += float64(float64(t.Weight) * float64(spins[t.Variable]))
		}
		quadratic := -4 * s.rowMultiplier(k) * s.unit
		s.duals[k] = tree.Multiplier{Linear: quadratic * sum, Quadratic: quadratic}
	}
}
