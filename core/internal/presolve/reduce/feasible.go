package reduce

import (
	"errors"
	"slices"

	"qpbf/core"
)

var errInfeasible = errors.New("no labeling is feasible: the forbidden combinations and the evidence contradict each other")

// Forbidden combinations are a 2-satisfiability problem. A claim is an
// assignment as the number 2·variable+value, so that c^1 is its opposite.
type claim = int32

func claimOf(a core.Assignment) claim { return claim(2*a.Variable) + claim(a.Value) }

// implications lists, for each claim, the claims that follow from it.
type implications [][]claim

func implicationsOf(p *core.Problem) implications {
	follows := make(implications, 2*p.Function.N())
	forbid := func(a, b claim) {
		follows[a] = append(follows[a], b^1)
		follows[b] = append(follows[b], a^1)
	}
	for _, c := range p.Forbidden {
		forbid(claimOf(c[0]), claimOf(c[1]))
	}
	for _, m := range p.Merged {
		variable, into := claim(2*m.Variable), claim(2*m.Into)+claim(bit(m.Opposite))
		forbid(variable, into^1)
		forbid(variable^1, into)
	}
	for _, a := range slices.Concat(p.Evidence, p.Fixed) {
		forbid(claimOf(a)^1, claimOf(a)^1)
	}
	return follows
}

// satisfy finds a feasible labeling, and returns the assignments that follow
// from those that every feasible labeling plainly has.
func (r *Reduction) satisfy() ([]core.Assignment, error) {
	p := r.problem
	if len(p.Forbidden) == 0 {
		return nil, nil
	}
	r.follows = implicationsOf(p)
	component := r.follows.components()
	r.feasible = make(core.Labeling, p.Function.N())
	for u := range r.feasible {
		if component[2*u] == component[2*u+1] {
			return nil, errInfeasible
		}
		r.feasible[u] = bit(component[2*u+1] > component[2*u])
	}
	var implied []core.Assignment
	seen := make([]bool, len(r.follows))
	for c, next := range r.follows {
		if slices.Contains(next, claim(c)^1) {
			r.follows.walk(claim(c)^1, func(c claim) bool {
				if seen[c] {
					return false
				}
				seen[c] = true
				implied = append(implied, core.Assignment{Variable: int(c / 2), Value: uint8(c % 2)})
				return true
			})
		}
	}
	return implied, nil
}

// repair moves variables of x to their values in the feasible labeling until
// nothing is broken. Each moves at most once, so it ends.
func (r *Reduction) repair(x core.Labeling) {
	holds := func(c claim) bool { return x[c/2] == uint8(c%2) }
	for u := range x {
		c := claim(2*u) + claim(x[u])
		if x[u] == r.feasible[u] || !slices.ContainsFunc(r.follows[c], func(next claim) bool { return !holds(next) }) {
			continue
		}
		r.follows.walk(c^1, func(c claim) bool {
			moved := !holds(c)
			x[c/2] = uint8(c % 2)
			return moved
		})
	}
}

// walk visits from, and what follows from each claim that enter accepts.
func (follows implications) walk(from claim, enter func(claim) bool) {
	for stack := []claim{from}; len(stack) > 0; {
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
		follows.walk(root^1, func(c claim) bool {
			if component[c^1] != 0 {
				return false
			}
			component[c^1] = len(follows) - number
			return true
		})
	}
	return component
}

func (follows implications) finishingOrder() []claim {
	var order []claim
	taken := make([]int, len(follows))
	seen := make([]bool, len(follows))
	for root := range claim(len(follows)) {
		if seen[root] {
			continue
		}
		seen[root] = true
		for stack := []claim{root}; len(stack) > 0; {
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
