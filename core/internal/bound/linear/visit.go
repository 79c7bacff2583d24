package linear

import (
	"math"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/bound/simplex"
	"qpbf/core/internal/model/program"
)

const (
	// A value within integrality of an integer counts as one.
	integrality = 1e-6
	// The relaxation stops once it is cutoffShare and cutoffMargin above the cutoff, which allows for its perturbation.
	cutoffShare, cutoffMargin = 1e-6, 1e-3
	// Where the perturbation keeps a node open, it is cut by fainter, up to mostFainter times.
	fainter, mostFainter = 0.03, 2
	// A relaxation that takes more than so many pivots for each row and variable is cycling.
	pivotsPerRow = 20
)

// A relaxation is that of a program and its cuts.
type relaxation struct {
	relaxed     *program.Program
	solver      *simplex.Solver
	certificate *program.Certificate
	x, y        []float64
	root
	faded int
}

func newRelaxation(p *program.Program, start []simplex.Status, b *budget.Budget) *relaxation {
	return &relaxation{
		relaxed: p, solver: simplex.New(p, start, b), certificate: program.NewCertificate(p), x: make([]float64, p.N()), y: make([]float64, p.M()),
	}
}

// visit closes the node or branches, or else leaves it to be visited again.
func (t *Tree) visit(n *node) {
	if !t.bound(n) {
		t.close()
		return
	}
	if t.budget.Ended() {
		return
	}
	mark := t.domains.Mark()
	if !t.fixByReducedCosts() {
		t.close()
		return
	}
	if t.solver.Values(t.x); t.cutsOffSolution(mark) {
		return
	}
	candidates := t.fractional()
	switch {
	case len(candidates) == 0:
		t.settle(n)
	case n.depth > 0 || !t.inOnePiece(func() bool { return t.improveRoot(n) }):
		t.branchOnFraction(n, candidates)
	}
}

func (t *Tree) looseCutoff() float64 {
	return float64(t.cutoff) + float64(cutoffShare*math.Abs(float64(t.cutoff))) + cutoffMargin
}

// bound solves the relaxation, and reports whether the node stays open. The certificate is then for its domains.
func (t *Tree) bound(n *node) bool {
	t.solver.SetDomains(t.domains.Now)
	for _, cutoff := range [...]float64{t.looseCutoff(), math.Inf(1)} {
		outcome := t.solver.Solve(cutoff, pivotsPerRow*(t.relaxed.N()+t.relaxed.M()))
		if outcome == simplex.Infeasible {
			t.solver.Ray(t.y)
			if t.budget.Spend(t.certificate.Refute(t.y, t.domains.Now)); t.certificate.Bound > 0 {
				t.history.noteInfeasible(n)
				return false
			}
		}
		t.solver.Multipliers(t.y)
		t.budget.Spend(t.certificate.Certify(t.y, t.domains.Now))
		if n.bound = max(n.bound, t.certificate.Least()); outcome != simplex.Above || n.bound > t.cutoff {
			break
		}
	}
	if !t.budget.Ended() {
		t.history.noteGain(n, t.solver.Objective())
		n.objective, n.distance = t.solver.Objective(), 0
	}
	return n.bound <= t.cutoff
}

// fixByReducedCosts reports whether the rows may still be met.
func (t *Tree) fixByReducedCosts() bool {
	room := float64(t.cutoff) - t.certificate.Bound
	for u, w := range t.certificate.Reduced {
		if d := t.domains.Now[u]; math.Abs(w)*float64(d.Upper-d.Lower) > room {
			t.domains.Narrow(int32(u), t.certificate.Within(int32(u), d, t.cutoff))
		}
	}
	t.budget.Spend(int64(2 * len(t.x)))
	return t.domains.Propagate()
}

// cutsOffSolution reports whether a change of the domains since the mark does.
func (t *Tree) cutsOffSolution(mark int) bool {
	for ; mark < t.domains.Mark(); mark++ {
		u := t.domains.Changed(mark)
		if d := t.domains.Now[u]; t.x[u] < float64(d.Lower)-integrality || t.x[u] > float64(d.Upper)+integrality {
			return true
		}
	}
	return false
}

// fractional lists the variables whose values are no integers. If some of them are binary, it has only those.
func (t *Tree) fractional() []int32 {
	var binary, others []int32
	for u, x := range t.x {
		switch d := t.domains.Now[u]; {
		case math.Abs(x-math.RoundToEven(x)) <= integrality || !(x > float64(d.Lower) && x < float64(d.Upper)):
		case program.Binary(t.domains.Domains[u]):
			binary = append(binary, int32(u))
		default:
			others = append(others, int32(u))
		}
	}
	t.budget.Spend(int64(2 * len(t.x)))
	if binary != nil {
		return binary
	}
	return others
}

// settle is for a node whose relaxation seems solved in integers. That closes it only if the bound says so, or no other objective is left.
func (t *Tree) settle(n *node) {
	x := make([]int64, len(t.x))
	for u, d := range t.domains.Now {
		if x[u] = d.Lower; t.x[u] > float64(d.Lower) {
			x[u] = int64(math.Round(min(t.x[u], float64(d.Upper))))
		}
	}
	cutoff := t.cutoff
	found := t.offer(x)
	u, furthest := int32(-1), -1.0
	for v, d := range t.domains.Now {
		if off := math.Abs(t.x[v] - float64(x[v])); !program.Fixed(d) && (!found || t.relaxed.Cost[v] != 0) && !(off <= furthest) {
			u, furthest = int32(v), off
		}
	}
	switch {
	case n.bound > t.cutoff || u < 0:
		t.close()
	case t.cutoff < cutoff:
	case t.faded < mostFainter:
		t.faded++
		t.solver.Perturb(math.Pow(fainter, float64(t.faded)))
	default:
		last := x[u]
		if d := t.domains.Now[u]; last == d.Upper || last > d.Lower && t.x[u] < float64(last) {
			last--
		}
		t.branch(n, u, last, t.x[u], last < x[u])
	}
}
