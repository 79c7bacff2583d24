// Package exchange anneals a problem along its structure, where single flips
// would climb the walls of penalties or leave the feasible set.
//
// One-hot groups and permutations hold by construction: a move exchanges their
// variables. Slack, hinges and the outputs of gadgets follow the other variables. All
// other rows may be broken, under constraint weights and multipliers that adapt. What it finds are
// proposals: the caller scores them exactly.
package exchange

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/model"
	"qpbf/core/internal/presolve/structure"
)

// A Model is a structure laid out for walkers. It is read-only, so walkers on
// several goroutines can share it.
//
// Inside it, a variable is turned so that 1 means chosen in its group. The
// variable n, past the last, stands for none: it is always 0 and costs nothing.
type Model struct {
	n int32
	// turned is 1 for each variable that is the opposite of the problem's.
	turned core.Labeling
	objective
	grouping
	rowSystem
	hingeSystem
	gadgets []structure.Gadget
	// feeds lists the gadgets of which each variable is an input, as literals that are opposite where the input is.
	feeds lists.Of[model.Literal]
	// hops lists the likeliest partners of each variable in a swap, with their couplings.
	hops      lists.Of[term]
	slacks    []slack
	sequences []*sequence
	// item has the item that each variable of a sequence puts in its place.
	item []int32
	// follows is set for slack, for hinges and for the outputs of gadgets.
	follows []bool
	all     region
	// walls is nil unless the model is their labelled structure, and the problem has them as chains.
	walls *structure.Walls
}

// New returns nil if it was stopped.
func New(s *structure.Structure, stopped func() bool) *Model {
	walls := s.Walls
	if walls != nil {
		s = walls.Labelled
	}
	n := s.Objective.N()
	m := &Model{walls: walls, n: int32(n), turned: make(core.Labeling, n)}
	absent := make([]bool, n)
	for _, u := range s.Hinges {
		absent[u] = true
	}
	gadgets := s.Gadgets
	monomials, unfolds := s.Unfold(stopped)
	if unfolds {
		gadgets, m.unfolded = nil, gadgets
	}
	for _, g := range m.unfolded {
		absent[g.Output.Variable()] = true
	}
	follows := slices.Clone(absent)
	for _, g := range s.Gadgets {
		follows[g.Output.Variable()] = true
	}
	linear, rows := slices.Clone(s.Objective.Linear), slices.Clone(s.Rows)
	m.slacks = takeSlack(s, rows, linear, follows)
	rows = m.takeGroups(rows, linear, follows)
	if stopped() {
		return nil
	}
	m.layOutObjective(s.Objective, linear, absent, stopped)
	if stopped() {
		return nil
	}
	m.layOutHinges(s, monomials, absent)
	m.layOutFloors()
	m.layOutSequences()
	m.layOutRows(rows, stopped)
	if stopped() {
		return nil
	}
	m.layOutGadgets(gadgets)
	m.follows = follows
	m.layOutHops(stopped)
	for u := range m.n {
		if g := m.first[u]; !follows[u] && (g == m.noGroup() || m.groups[g].members[0] == u) {
			m.include(&m.all, u)
		}
	}
	if stopped() {
		return nil
	}
	return m
}

// Follows reports whether a variable is slack, or stands for others.
func (m *Model) Follows(u int) bool { return m.follows[u] }

// sign is the coefficient of the problem's variable u in the model's.
func (m *Model) sign(u int32) float64 { return signs[m.turned[u]] }

// signs has what flipping a variable adds to it, by its label.
var signs = [2]float64{1, -1}

func (m *Model) layOutGadgets(gadgets []structure.Gadget) {
	turn := func(l model.Literal) model.Literal { return l.Flipped(m.turned[l.Variable()]) }
	for _, g := range gadgets {
		g.Output, g.Inputs = turn(g.Output), slices.Clone(g.Inputs)
		for k, l := range g.Inputs {
			g.Inputs[k] = turn(l)
		}
		m.gadgets = append(m.gadgets, g)
	}
	m.feeds = lists.Gather(int(m.n), func(add func(int32, model.Literal)) {
		for k, g := range m.gadgets {
			for _, l := range g.Inputs {
				add(l.Variable(), model.LiteralOf(int32(k), l.Opposite()))
			}
		}
	})
}

// stated reports whether a row with this penalty may not be broken at all.
func stated(penalty float64) bool { return math.IsInf(penalty, 1) }
