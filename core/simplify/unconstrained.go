package simplify

import (
	"cmp"
	"slices"
	"strconv"

	"qpbf/core"
	"qpbf/core/internal/lower/penalty"
)

// Unconstrained turns the constraints, evidence and forbidden combinations of p
// into penalties. The result has p's variables, and after them the [Slack]
// variables. If p is feasible, every minimum of the result is a minimum of p with
// the same energy, once the slack is cut off.
//
// rounding is usually 0 for whole weights. Otherwise no energy has moved by more,
// so a minimum is still feasible, and within twice that of the best.
//
// It fails, and names the constraint, where rounding would be large beside the
// function's weights or the result would list more than maxPairs pairs. It also
// fails if a short search proves that p is infeasible.
func Unconstrained(p *core.Problem, maxPairs int) (q *core.Problem, rounding float64, err error) {
	penalties, err := modelOf(p)
	if err != nil {
		return nil, 0, err
	}
	q = &core.Problem{Name: p.Name, Source: p.Source}
	if q.Function, rounding, err = penalties.Function(maxPairs); err != nil {
		return nil, 0, err
	}
	if q.Function.N() > p.Function.N() {
		q.Source.Width, q.Source.Height, q.Source.Hidden = 0, 0, nil
	}
	if p.Source.Names != nil {
		q.Source.Names = slices.Concat(p.Source.Names, slackNames(p, penalties))
	}
	return q, rounding, nil
}

// Slack names the variables that [Unconstrained] adds, without the work of
// building the function. They depend on the constraints and the evidence alone.
func Slack(p *core.Problem) ([]string, error) {
	penalties, err := modelOf(p)
	if err != nil {
		return nil, err
	}
	return slackNames(p, penalties), nil
}

func modelOf(p *core.Problem) (*penalty.Model, error) {
	if err := cmp.Or(p.Lower(), p.Validate()); err != nil {
		return nil, err
	}
	return penalty.ModelOf(refreshed(p))
}

// slackNames calls the first bit of constraint 3 slack3_0.
func slackNames(p *core.Problem, penalties *penalty.Model) (names []string) {
	taken := make(map[string]bool, len(p.Source.Names))
	for _, name := range p.Source.Names {
		taken[name] = true
	}
	for row, bit := range penalties.Slack() {
		name := "slack" + strconv.Itoa(row) + "_" + strconv.Itoa(bit)
		for taken[name] {
			name += "_"
		}
		names = append(names, name)
	}
	return names
}
