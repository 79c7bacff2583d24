package search

import (
	"qpbf/core"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/structure"
)

// A Judge scores the labelings of a part that has no function.
type Judge interface {
	Score(core.Labeling) model.Score
	// Size counts the variables and terms.
	Size() int
}

// A Part is one function to search, and what is given with it. It is read-only.
type Part struct {
	Graph *view.Graph
	Rows  []core.Constraint
	// Judge, unless it is nil, stands for both.
	Judge Judge
	// Best is the labeling to improve.
	Best core.Labeling
	// Incoming is a labeling whose valley is worth a search, or nil.
	Incoming core.Labeling
	// Relaxed is a good labeling that may break rows, or nil.
	Relaxed core.Labeling
	// Structure is nil unless some was stated or recovered.
	Structure *structure.Structure
	// Labels has a variable, or -1, for each label of each of the source's variables that has more than two.
	Labels [][]int32
	// Firm is set if Graph has lowered penalties, which leave ties. It has them a little higher.
	Firm *view.Graph
}

// Problem is the function and its rows.
func (p *Part) Problem() *core.Problem {
	return &core.Problem{Function: p.Graph.Function, Constraints: p.Rows}
}

// Score is exact.
func (p *Part) Score(x core.Labeling) Solution {
	if p.Judge != nil {
		return Solution{x, p.Judge.Score(x)}
	}
	return Solution{x, model.Score{Violation: model.ViolationOf(p.Problem(), x), Energy: p.Graph.Energy(x)}}
}

func (p *Part) size() int {
	if p.Judge != nil {
		return p.Judge.Size()
	}
	return p.Graph.N() + p.Graph.M()
}

// Covered is the share of the variables that stand in rows.
func (p *Part) Covered() float64 {
	_, covered := model.Mentioned(p.Graph.N(), p.Rows)
	return float64(covered) / float64(p.Graph.N())
}
