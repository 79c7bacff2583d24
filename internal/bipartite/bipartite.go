// Package bipartite tells whether rows are the points of a matching: two
// families of groups, such that no variable stands in two groups of one family.
package bipartite

import "qpbf/core"

// None stands for no row.
const None = -1

// Ends has, for each of n variables, its row in each family or [None]. It is false unless each row asks for at most
// one or exactly one of its variables, and the rows fall into two families. Of linked rows, the first is in family 0.
func Ends(n int, rows []core.Constraint) (ends [][2]int32, ok bool) {
	for _, c := range rows {
		if !isGroup(c) {
			return nil, false
		}
	}
	ends = make([][2]int32, n)
	for u := range ends {
		ends[u] = [2]int32{None, None}
	}
	for k, c := range rows {
		for _, t := range c.Terms {
			own := &ends[t.Variable]
			if own[1] != None {
				return nil, false
			}
			own[0], own[1] = int32(k), own[0]
		}
	}
	family, ok := families(rows, ends)
	for u, own := range ends {
		if ok && own[0] != None && family[own[0]] == 1 {
			ends[u] = [2]int32{own[1], own[0]}
		}
	}
	return ends, ok
}

// isGroup allows any integer as the common weight. Sums of other numbers may meet a side by the row's tolerance.
func isGroup(c core.Constraint) bool {
	if len(c.Terms) == 0 {
		return false
	}
	w := c.Terms[0].Weight
	for _, t := range c.Terms {
		if t.Weight != w {
			return false
		}
	}
	near, far := c.Lower, c.Upper
	if w < 0 {
		w, near, far = -w, -far, -near
	}
	return w >= 1 && w < 1<<30 && w == float64(int32(w)) && far == w && (near <= 0 || near == w)
}

// Required reports whether a row that [Ends] accepted asks for exactly one variable.
func Required(c core.Constraint) bool { return c.Lower == c.Upper }

// families colours the rows so that the two of each variable differ.
func families(rows []core.Constraint, ends [][2]int32) (family []uint8, ok bool) {
	family, seen := make([]uint8, len(rows)), make([]bool, len(rows))
	var stack []int32
	for first := range int32(len(rows)) {
		if !seen[first] {
			seen[first], stack = true, append(stack, first)
		}
		for len(stack) > 0 {
			row := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, t := range rows[row].Terms {
				switch other := ends[t.Variable][0] + ends[t.Variable][1] - row; {
				case other == None:
				case !seen[other]:
					seen[other], family[other], stack = true, 1-family[row], append(stack, other)
				case family[other] == family[row]:
					return nil, false
				}
			}
		}
	}
	return family, true
}
