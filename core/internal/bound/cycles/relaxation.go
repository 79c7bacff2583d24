// Package cycles bounds a signed graph by cycle inequalities (Barahona and
// Mahjoub 1986): a walk from a literal to its opposite changes its label somewhere.
//
// It needs no LP solver. Proximal steps on the dual suggest a multiplier for each
// cycle, and the bound that those give is then added up exactly.
package cycles

import (
	"iter"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/bound/tree"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
)

// Rounds.
const (
	// Rounds end when the gain over the last span of them, times patience, would miss the target, or when one of tiedParts of the nodes is tied.
	nodeSpan, nodePatience, rootSpan, rootPatience, tiedParts = 2, 3, 4, 12, 4
	mostSweeps, polishingSweeps                               = 30, 3
	// A round that is stopped is still certified if it is the first, or has at most so many steps of cycles.
	mostStepsToWrapUp = 1 << 19
	// An edge's step is proximalStep over the size of its weight plus meanShare of the mean size.
	proximalStep, meanShare = 2, 0.3
	// A row's step shrinks when its sum moves by overshoot times what was meant, and grows below undershoot.
	overshoot, undershoot = 1.5, 0.4
	// leastFractionality lets an edge that is all cut, or not at all, be branched on.
	leastFractionality = 0.01
)

// Separation.
const (
	leastViolation = 0.02
	// stepLength is added to each step's length, which favours short cycles.
	stepLength = 0.002
	// A search looks at firstArcs times the edges for each node. That doubles up to mostArcs, after each round that leaves slowProgress of the gap.
	firstArcs, mostArcs, slowProgress = 32, 1024, 0.9
	// A source with more neighbours gets more arcs, and more cycles.
	arcsPerNeighbour, neighboursPerCycle, triesPerCycle = 8, 4, 4
)

// A Relaxation is a [tree.Relaxation]. The zero value knows nothing yet of its graph.
type Relaxation struct {
	graph *signed.Graph
	// cut has the share of each edge that is cut.
	cut    []float64
	cycles []cycle
	// steps has those of all cycles.
	steps          []step
	rowMultipliers []float64
	// arcLimit is how many arcs a search for cycles may look at.
	arcLimit int
}

// A cycle is the inequality that its steps add up to at least 1.
type cycle struct {
	length     int32
	multiplier float64
}

// A step is twice an edge, plus 1 if it counts when the edge is not cut, and not when it is.
type step int32

func (s step) edge() int32   { return int32(s >> 1) }
func (s step) sign() float64 { return float64(1 - 2*(s&1)) }

func (r *Relaxation) all() iter.Seq2[*cycle, []step] {
	return func(yield func(*cycle, []step) bool) {
		steps := r.steps
		for k := range r.cycles {
			c := &r.cycles[k]
			if !yield(c, steps[:c.length]) {
				return
			}
			steps = steps[c.length:]
		}
	}
}

// Bytes is about the memory that it holds.
func (r *Relaxation) Bytes() int {
	return 8*(len(r.cut)+len(r.rowMultipliers)) + 16*cap(r.cycles) + 4*cap(r.steps)
}

// Tighten raises the bound until it reaches the job's target, or until contracting or branching would pay better.
func (r *Relaxation) Tighten(job *tree.Job) tree.Outcome {
	s := newSolver(job)
	if s == nil {
		return job.Abandoned(new(Relaxation))
	}
	s.inherit(r)
	s.rounds()
	s.dropSlack()
	return tree.Outcome{Bound: s.bound, Multipliers: s.duals, Ties: s.ties, Branch: s.branch(), Guess: s.guess(), Next: s.Relaxation}
}

// inherit maps what is known of the parent's graph, or a part of it if it is stopped.
func (s *solver) inherit(parent *Relaxation) {
	if parent.graph == nil {
		return
	}
	s.arcLimit = max(s.arcLimit, parent.arcLimit/2)
	copy(s.rowMultipliers, parent.rowMultipliers)
	edges, m, over := parent.graph.Edges, s.job.From, budget.Paced(s.job.Stopped)
	for k, e := range edges {
		if over(40) {
			return
		}
		u, v := m[e.U], m[e.V]
		if edge, found := s.adjacency.Between(u.Variable(), v.Variable()); found {
			s.cut[edge] = step(u.Opposite() ^ v.Opposite()).at(parent.cut[k])
		}
	}
	var walk []model.Literal
	for c, steps := range parent.all() {
		if over(80 * len(steps)) {
			return
		}
		// The walk begins at the end of its first edge that the second does not have.
		first, second := edges[steps[0].edge()], edges[steps[1].edge()]
		at := model.LiteralOf(first.U, 0)
		if first.U == second.U || first.U == second.V {
			at = model.LiteralOf(first.V, 0)
		}
		walk = append(walk[:0], m.Of(at))
		for _, own := range steps {
			e := edges[own.edge()]
			at = model.LiteralOf(e.U+e.V-at.Variable(), at.Opposite()^uint8(own&1))
			walk = append(walk, m.Of(at))
		}
		s.add(walk, c.multiplier)
	}
	s.job.Spend(int64(40 * (len(edges) + len(parent.steps))))
}

// at is what the step counts when so much of its edge is cut.
func (s step) at(cut float64) float64 { return float64(s&1) + s.sign()*cut }

// add takes a walk from a literal to its opposite, which it uses up, and reports whether it held a new cycle.
func (s *solver) add(walk []model.Literal, multiplier float64) bool {
	walk = s.simplified(walk)
	if len(walk) < 4 {
		return false
	}
	before, key := len(s.steps), uint64(0)
	for k, l := range walk[1:] {
		edge, _ := s.adjacency.Between(walk[k].Variable(), l.Variable())
		s.steps = append(s.steps, step(2*edge)+step((walk[k]^l)&1))
		key += s.steps[before+k].hash()
	}
	if k, known := s.known[key]; known {
		s.steps = s.steps[:before]
		s.cycles[k].multiplier += multiplier
		return false
	}
	s.known[key], s.cycles = int32(len(s.cycles)), append(s.cycles, cycle{int32(len(walk) - 1), multiplier})
	return true
}

func (s step) hash() uint64 { return random.Scatter(uint64(s)) }

// simplified is a part of the walk that goes from a literal to its opposite, and meets no other node twice.
func (s *solver) simplified(walk []model.Literal) []model.Literal {
	kept := walk[:0]
	for _, l := range walk {
		switch at := int(s.place[l.Variable()]); {
		case at >= len(kept) || kept[at].Variable() != l.Variable():
			s.place[l.Variable()], kept = int32(len(kept)), append(kept, l)
		case kept[at] == l:
			kept = kept[:at+1]
		default:
			return append(kept[at:], l)
		}
	}
	return nil
}

// dropSlack keeps the cycles that have a multiplier.
func (s *solver) dropSlack() {
	cycles, steps := s.cycles[:0], s.steps[:0]
	for c, own := range s.all() {
		if c.multiplier > 0 {
			steps = append(steps, own...)
			cycles = append(cycles, *c)
		}
	}
	s.cycles, s.steps = cycles, steps
	s.job.Spend(int64(40 * len(cycles)))
}

// index lists the cycles as known, or some of them if it is stopped.
func (s *solver) index() {
	clear(s.known)
	over, place := budget.Paced(s.job.Stopped), int32(0)
	for _, own := range s.all() {
		if over(100) {
			return
		}
		var key uint64
		for _, each := range own {
			key += each.hash()
		}
		s.known[key], place = place, place+1
	}
}
