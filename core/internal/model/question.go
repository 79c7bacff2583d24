package model

import "qpbf/core"

// Question is a copy of what p asks, without anything that is known of the answer.
func Question(p *core.Problem) *core.Problem {
	q := *p
	q.Fixed, q.Merged, q.LowerBound, q.Infeasible = nil, nil, nil, false
	q.Flips, q.Labeling, q.Ranking, q.Conflict, q.Stages = nil, nil, nil, nil, nil
	q.Refresh()
	return &q
}
