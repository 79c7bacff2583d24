package conflict

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
	"qpbf/core/internal/presolve/propagate"
	"qpbf/internal/stated"
)

const (
	// Before the prover is asked, a search by propagation gets quickWork, and termWork for each term of a row. That settles most subsets.
	quickWork, termWork = 2e6, 500
	// A subset may be far harder than the whole, and another does as well. So the prover
	// gives up after firstPatience nodes, and gets twice as many each time that it has.
	firstPatience = 256
)

// test asks whether these can all hold.
func (e *explainer) test(members, conditions []int) verdict {
	q := e.part(e.rowsOf(members), slices.Sorted(slices.Values(conditions)))
	if q.exact {
		return e.decide(q.outer, true)
	}
	// Steps that have been refined may be too many for any proof, and one that the inner problem is infeasible would tell nothing.
	switch {
	case q.refined && e.decide(q.inner, false) == feasible:
		return feasible
	case e.decide(q.outer, !q.refined) == infeasible:
		return infeasible
	case !q.refined && e.decide(q.inner, false) == feasible:
		return feasible
	}
	return unknown
}

// decide takes nil for a problem that could not be stated.
func (e *explainer) decide(q *core.Problem, patient bool) verdict {
	if q == nil || e.stopped() {
		return unknown
	}
	if found := e.search(q); found != unknown || e.stopped() {
		return found
	}
	q, digest := essence(q)
	found := e.decided[digest]
	if found == unknown {
		found = e.search(q)
	}
	if found == unknown && !e.stopped() {
		found = e.ask(q, patient)
	}
	// A row that had to be relaxed is not all in the digest.
	if _, relaxed := stated.Loss(q); relaxed == 0 {
		e.decided[digest] = found
	}
	return found
}

func (e *explainer) search(q *core.Problem) verdict {
	q.Labeling, q.Infeasible = propagate.Search(q, nil, e.budget.Allowing(quickWork+termWork*model.Nonzeros(q.Constraints)))
	return verdictOn(q)
}

func (e *explainer) ask(q *core.Problem, patient bool) verdict {
	nodes := int64(firstPatience)
	if patient {
		nodes = e.patience
	}
	gaveUp, err := e.prove(e.ctx, q, nodes)
	found := verdictOn(q)
	if e.err = err; found == unknown && gaveUp && patient {
		e.patience *= 2
	}
	return found
}

func verdictOn(q *core.Problem) verdict {
	switch {
	case q.Infeasible:
		return infeasible
	case q.Labeling != nil && q.Energy(q.Labeling) < math.Inf(1):
		return feasible
	}
	return unknown
}
