package roof

import (
	"qpbf/core/internal/base/maxflow"
	"qpbf/core/internal/model"
	"qpbf/core/internal/presolve/reduce"
)

// A tester probes variables on one network. It finds only what holds in every
// minimum, so that it all holds at once.
type tester struct {
	*network
	solver *solver
	trial  *maxflow.Trial
	found  *reduce.Ties
	// zeros lists the literals that are 0 when the probe is 0, and when it is 1.
	zeros [2][]int32
	// stamp has, for each literal, 1 + the last probe whose zeros[0] held it.
	stamp []int32
	// rise is the most by which both values of one probe have raised the cut.
	rise int64
	// hopeless is about the rise that takes the bound to the known energy.
	hopeless float64
}

func newTester(s *solver, net *network, trial *maxflow.Trial) *tester {
	n := net.scaled.Graph.N()
	t := &tester{network: net, solver: s, trial: trial, found: reduce.NewTies(n), stamp: make([]int32, 2*n)}
	t.hopeless = 2 * (s.best.Energy() - t.boundAfter(0)) / net.scaled.Unit
	return t
}

// boundAfter is the bound on the problem's energies once the cut has risen so much.
func (t *tester) boundAfter(rise int64) float64 { return t.solver.reduction.ExactBound(t.bound(rise)) }

// assume tries one value of u, and takes it back.
func (t *tester) assume(u, value int32) (rise int64, finished bool) {
	l := 2*u + value
	rise, finished = t.trial.Separate(l, l^1)
	if finished {
		t.zeros[value], finished = t.trial.Reach(t.zeros[value], t.margin)
	}
	if finished {
		finished = t.trial.Undo()
	}
	return rise, finished
}

// probe tries both values of u, and reports whether it finished.
func (t *tester) probe(u int32) bool {
	var rises [2]int64
	for value := range int32(2) {
		rise, finished := t.assume(u, value)
		if !finished {
			return false
		}
		rises[value] = rise
	}
	t.rise = max(t.rise, min(rises[0], rises[1]))
	for value, rise := range rises {
		if float64(rise) >= t.hopeless && t.boundAfter(rise) > t.solver.best.Energy() {
			for _, l := range t.zeros[1-value] {
				t.found.Fix(model.Literal(l))
			}
		}
	}
	t.compare(u)
	return true
}

func (t *tester) compare(u int32) {
	for _, l := range t.zeros[0] {
		t.stamp[l] = u + 1
	}
	for _, l := range t.zeros[1][1:] {
		if t.stamp[l] == u+1 {
			t.found.Fix(model.Literal(l))
		} else if t.stamp[l^1] == u+1 {
			t.found.Merge(model.Literal(l).Not(), model.LiteralOf(u, 0))
		}
	}
}
