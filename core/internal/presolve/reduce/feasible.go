package reduce

import (
	"errors"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/model"
)

// ErrInfeasible is for a problem that is infeasible even without its constraints.
var ErrInfeasible = errors.New("no labeling is feasible: the forbidden combinations and the evidence contradict each other")

// Forbidden combinations are a 2-satisfiability problem. implications lists, for
// each literal, those that are 0 if it is.
type implications struct{ lists.Of[model.Literal] }

func (follows *implications) of(c model.Literal) []model.Literal { return follows.At(int32(c)) }

func (follows *implications) literals() model.Literal { return model.Literal(len(follows.Start) - 1) }

func implicationsOf(p *core.Problem) *implications {
	return &implications{lists.Gather(2*p.Function.N(), func(add func(int32, model.Literal)) {
		forbid := func(a, b model.Literal) {
			add(int32(a), b^1)
			add(int32(b), a^1)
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
	})}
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
			return nil, ErrInfeasible
		}
		r.feasible[u] = model.Bit(component[2*u+1] > component[2*u])
	}
	var implied []core.Assignment
	seen := make([]bool, r.follows.literals())
	for c := range r.follows.literals() {
		if slices.Contains(r.follows.of(c), c^1) {
			r.follows.walk(c^1, func(c model.Literal) bool {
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
		if x[u] == r.feasible[u] || !slices.ContainsFunc(r.follows.of(c), func(next model.Literal) bool { return !holds(next) }) {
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
func (follows *implications) walk(from model.Literal, enter func(model.Literal) bool) {
	for stack := []model.Literal{from}; len(stack) > 0; {
		c := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		entered := enter(c)
		if entered {
			stack = append(stack, follows.of(c)...)
		}
	}
}

// components numbers the strongly connected components from 1, in an order in
// which implications lead upwards (Kosaraju's method).
func (follows *implications) components() []int32 {
	component := make([]int32, follows.literals())
	for number, root := range slices.Backward(follows.finishingOrder()) {
		// What implies c is the opposite of what the opposite of c implies.
		follows.walk(root^1, func(c model.Literal) bool {
			if component[c^1] != 0 {
				return false
			}
			component[c^1] = int32(follows.literals()) - int32(number)
			return true
		})
	}
	return component
}

func (follows *implications) finishingOrder() []model.Literal {
	order := make([]model.Literal, 0, follows.literals())
	taken := make([]int32, follows.literals())
	seen := make([]bool, follows.literals())
	for root := range follows.literals() {
		if seen[root] {
			continue
		}
		seen[root] = true
		for stack := []model.Literal{root}; len(stack) > 0; {
			c := stack[len(stack)-1]
			if int(taken[c]) == len(follows.of(c)) {
				order, stack = append(order, c), stack[:len(stack)-1]
				continue
			}
			next := follows.of(c)[taken[c]]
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
		return inRows != nil && inRows[u] || slices.ContainsFunc(follows.of(flipped), func(next model.Literal) bool {
			return next == flipped^1 || next != flipped && next.At(x) == 1
		})
	}
}
