package solve

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/presolve"
	"qpbf/core/internal/run"
)

const (
	// mostRelaxations caps the rounds of row generation.
	mostRelaxations = 3
	// Rows are not left out if a greedy labeling breaks most of them, and more than fewBroken.
	fewBroken = 4
)

// prepareRows propagates the rows, and then tries to do without them. It returns a reason if nothing is left to do.
func (r *route) prepareRows(given core.Labeling) (core.Stop, error) {
	broken := len(r.Question().Broken(r.Labeling()))
	if err := presolve.Rows(r.Run); err != nil {
		return "", err
	}
	loose := broken <= max(fewBroken, len(r.Question().Constraints)/2) && !slices.ContainsFunc(r.Problem.Source.Encoding, core.Variable.OneHot)
	switch {
	case r.Stopped():
		return core.StopDone, nil
	case r.mayRelax && loose && r.Constrained() && !r.Problem.Infeasible:
		return r.generateRows(given)
	}
	return "", nil
}

// generateRows is row generation: it solves the problem without its rows, and then with those
// that were broken so far. A search goes on for as long as its best labeling meets all
// rows, so those that do not bind cost nothing, and a minimum comes with its proof.
func (r *route) generateRows(start core.Labeling) (core.Stop, error) {
	question, kept := r.Question(), []core.Constraint(nil)
	for range mostRelaxations {
		r.Logf("leaving out %d of %d rows", len(question.Constraints), len(question.Constraints)+len(kept))
		q := r.Relaxation(slices.Clip(kept), start)
		stop, err := r.Relax(q, func(relaxed *run.Run) (core.Stop, error) {
			return (&route{Run: relaxed, Options: r.Options, relaxed: r.relaxed}).solve()
		})
		if err != nil || r.Stopped() || stop == core.StopTime || !math.IsInf(r.Problem.Energy(q.Labeling), 1) {
			return stop, err
		}
		var left []core.Constraint
		for _, c := range question.Constraints {
			if c.Excess(q.Labeling) == 0 {
				left = append(left, c)
			} else {
				kept = append(kept, c)
			}
		}
		r.relaxed = q.Labeling
		if len(left) == len(question.Constraints) || len(left) < len(kept) {
			break
		}
		question.Constraints = left
	}
	return "", nil
}
