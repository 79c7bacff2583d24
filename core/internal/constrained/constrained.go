// Package constrained is the search on a problem with linear constraints.
package constrained

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
	"qpbf/core/internal/presolve"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/presolve/structure"
	"qpbf/core/internal/run"
	"qpbf/core/internal/search"
)

// Solve gives the run's problem the best feasible labeling that it finds, or the
// one that breaks least. It proves small problems optimal or infeasible.
// configure gives the search's moves and work for a given default.
func Solve(r *run.Run, configure func(usual int64) search.Config) (core.Stop, error) {
	p := r.Problem
	free, err := r.Free()
	if err != nil {
		return "", err
	}
	var terms int64
	for _, c := range p.Constraints {
		terms += int64(len(c.Terms))
	}
	incoming := r.Construct(free)
	r.RaiseBound(TermwiseBound(p, r.Stopped))
	if !p.Infeasible {
		if err := simplify(r, terms); err != nil {
			return "", err
		}
	}
	if r.Stopped() {
		return core.StopDone, nil
	}
	// Forbidden combinations join the rows. Where nothing is feasible, fixings would only hide what breaks least.
	held := &core.Problem{Function: p.Function, Evidence: p.Evidence}
	if !p.Infeasible {
		held.Fixed, held.Merged = p.Fixed, p.Merged
	}
	free, err = reduce.Condition(held, r.Budget)
	if err != nil {
		return "", err
	}
	// Tasks read this copy while the run writes to the problem.
	question := *p
	part := search.Part{
		Structure: structureOf(r, free),
		Labels:    labels(p, free),
		Breach:    func(y core.Labeling) run.Breach { return run.BreachOf(&question, free.Expand(y)) },
	}
	if part.Structure == nil || free.N() == 0 {
		return core.StopDone, nil
	}
	config := configure(search.DefaultWork(free.Graph) + 300*terms)
	if p.Infeasible {
		config.Work = config.Usual / 4
	} else {
		part.Backtrack = backtracker(&question, free)
	}
	return search.DriveWhole(r, free, part, incoming, config), nil
}

// structureOf also looks for penalties in a model that states only inequalities, which may have been added to a QUBO.
func structureOf(r *run.Run, free *reduce.Reduction) *structure.Structure {
	p := r.Problem
	stated := rows(p, free)
	if len(p.Source.Hidden) == 0 && !slices.ContainsFunc(stated, func(row model.Row) bool { return row.Lower == row.Upper }) {
		if found := structure.Recover(free.Graph, r.Budget.Share(presolve.ShareOfTime).Stopped); found != nil {
			found.Rows = append(found.Rows, stated...)
			return found
		}
	}
	return Stated(p, free, stated, r.Stopped)
}

func rows(p *core.Problem, free *reduce.Reduction) (rows []model.Row) {
	add := func(c core.Constraint) {
		rest, _ := free.Literals.Constraint(c)
		rows = append(rows, model.RowOf(rest))
	}
	for _, c := range p.Constraints {
		add(c)
	}
	for _, c := range p.Forbidden {
		add(model.Forbidding(c))
	}
	return rows
}
