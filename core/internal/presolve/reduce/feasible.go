package reduce

import (
	"errors"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
)

var errInfeasible = errors.New("no labeling is feasible: the forbidden combinations and the evidence contradict each other")

// Forbidden combinations are a 2-satisfiability problem. implications lists, for
// each literal, those that are 0 if it is.
type implications [][]model.Literal

func implicationsOf(p *core.Problem) implications {
	follows := make(implications, 2*p.Function.N())
	forbid := func(a, b model.Literal) {
		follows[a] = append(follows[a], b^1)
		follows[b] = append(follows[b], a^1)
	}
	for _, c := range p.Forbidden {
		forbid(model.Holding(c[0]).Not(), model.Holding(c[1]).Not())
	}
	for _, m := range p.Merged {
		variable, into := model.LiteralOf(int32(m.Variable), 0), model.LiteralOf(int32(m.Into), model.Bit(m.Opposite))
		forbid(variable, into^1)
		forbid(variable^1, into)
	}
	for _, a := range slices.Concat(p.Evidence, p.Fixed) {
		forbid(model.Holding(a), model.Holding(a))
	}
	return follows
}

// Satisfiable reports whether some labeling has p's evidence, fixings and merges, and none of its forbidden combinations.
func Satisfiable(p *core.Problem) bool {
	_, err := (&Reduction{Map: &model.Map{}, problem: p}).satisfy()
	return err == nil
}

// satisfy finds a feasible labeling, and returns the assignments that follow
// from those that every feasible labeling plainly has.
func (r *Reduction) satisfy() ([]core.Assignment, error) {
	p := r.problem
	if len(p.Forbidden) == 0 {
		return nil, nil
	}
	r.follows, r.Complete = implicationsOf(p), r.repair
	component := r.follows.components()
	r.feasible = make(core.Labeling, p.Function.N())
	for u := range r.feasible {
		if component[2*u] == component[2*u+1] {
			return nil, errInfeasible
		}
		r.feasible[u] = model.Bit(component[2*u+1] > component[2*u])
	}
	var implied []core.Assignment
	seen := make([]bool, len(r.follows))
	for c, next := range r.follows {
		if slices.Contains(next, model.Literal(c)^1) {
			r.follows.walk(model.Literal(c)^1, func(c model.Literal) bool {
				if seen[c] {
					return false
				}
				seen[c] = true
				implied = append(implied, core.Assignment{Variable: int(c.Variable()), Value: c.Opposite()})
				return true
			})
		}
	}
	return implied, nil
}

// repair moves variables of x to their values in the feasible labeling until
// nothing is broken. Each moves at most once, so it ends.
func (r *Reduction) repair(x, _ core.Labeling) {
	holds := func(c model.Literal) bool { return c.At(x) == 0 }
	for u := range x {
		c := model.LiteralOf(int32(u), x[u])
		if x[u] == r.feasible[u] || !slices.ContainsFunc(r.follows[c], func(next model.Literal) bool { return !holds(next) }) {
			continue
		}
		r.follows.walk(c^1, func(c model.Literal) bool {
			moved := !holds(c)
			x[c.Variable()] = c.Opposite()
			return moved
		})
	}
}

// walk visits from, and what follows from each literal that enter accepts.
func (follows implications) walk(from model.Literal, enter func(model.Literal) bool) {
	for stack := []model.Literal{from}; len(stack) > 0; {
		c := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		entered := enter(c)
		if entered {
			stack = append(stack, follows[c]...)
		}
	}
}

// components numbers the strongly connected components from 1, in an order in
// which implications lead upwards (Kosaraju's method).
func (follows implications) components() []int {
	component := make([]int, len(follows))
	for number, root := range slices.Backward(follows.finishingOrder()) {
		// What implies c is the opposite of what the opposite of c implies.
		follows.walk(root^1, func(c model.Literal) bool {
			if component[c^1] != 0 {
				return false
			}
			component[c^1] = len(follows) - number
			return true
		})
	}
	return component
}

func (follows implications) finishingOrder() []model.Literal {
	var order []model.Literal
	taken := make([]int, len(follows))
	seen := make([]bool, len(follows))
	for root := range model.Literal(len(follows)) {
		if seen[root] {
			continue
		}
		seen[root] = true
		for stack := []model.Literal{root}; len(stack) > 0; {
			c := stack[len(stack)-1]
			if taken[c] == len(follows[c]) {
				order, stack = append(order, c), stack[:len(stack)-1]
				continue
			}
			next := follows[c][taken[c]]
			taken[c]++
			if !seen[next] {
				seen[next] = true
				stack = append(stack, next)
			}
		}
	}
	return order
}

// Barred reports whether flipping u in a feasible labeling of the problem may
// make it infeasible. It is nil if no flip can.
func (r *Reduction) Barred() func(x core.Labeling, u int) bool {
	p := r.problem
	if len(p.Evidence)+len(p.Forbidden)+len(p.Constraints) == 0 {
		return nil
	}
	unproven := *p
	unproven.Fixed, unproven.Merged = nil, nil
	follows := implicationsOf(&unproven)
	inRows, _ := model.Mentioned(p.Function.N(), p.Constraints)
	return func(x core.Labeling, u int) bool {
		flipped := model.LiteralOf(int32(u), x[u]^1)
		return inRows != nil && inRows[u] || slices.ContainsFunc(follows[flipped], func(next model.Literal) bool {
			return next == flipped^1 || next != flipped && next.At(x) == 1
		})
	}
}
