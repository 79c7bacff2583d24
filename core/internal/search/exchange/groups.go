package exchange

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core/internal/model"
)

// A grouping has the rows that hold by construction: groups in which at most one
// variable is 1. Each variable is in at most one first group. Where first groups
// and second groups cross in a full grid, their choices are a permutation.
type grouping struct {
	// groups has the first groups, then the second ones, then one for variables that are in none.
	groups []group
	firsts int
	grids  []grid
	// overlaps is set if a recovered group crosses the first ones outside a grid, and so has to stay a row.
	overlaps bool
	// floor has the least that each first group can cost, or -Inf.
	floor []float64
	// first and second have each variable's groups, and column its place in a grid's first group.
	first, second, column []int32
}

type group struct {
	members []int32
	// required is set when one member must be 1.
	required bool
	// emptyCost is what a recovered penalty takes when none is.
	emptyCost float64
}

// wanted reports whether the group should not be empty.
func (g *group) wanted() bool { return g.required || g.emptyCost > 0 }

// A grid lists first groups, and the second groups that each of them crosses once.
type grid struct{ firsts, seconds []int32 }

// Overlaps reports whether some recovered groups do not hold by construction.
func (g *grouping) Overlaps() bool { return g.overlaps }

func (g *grouping) noGroup() int32 { return int32(len(g.groups) - 1) }

func (g *grouping) shareGroup(u, v int32) bool {
	return g.first[u] == g.first[v] && g.first[u] != g.noGroup() || g.second[u] == g.second[v] && g.second[u] != g.noGroup()
}

// A choice is a row that lets at most one of its literals be 1.
type choice struct {
	row      int
	literals []model.Literal
	// exact is set when it does not let all be 0.
	exact bool
	// penalty is that of a row whose weights have the size 1.
	penalty float64
}

func asChoice(row model.Row) (c choice, ok bool) {
	if !row.Counts() || len(row.Terms) < 2 {
		return c, false
	}
	size := math.Abs(row.Terms[0].Weight)
	least, most := model.Reach(row.Terms)
	lower, upper, opposite := math.Ceil((row.Lower-row.Tolerance-least)/size), math.Floor((row.Upper+row.Tolerance-least)/size), false
	if upper != 1 {
		lower, upper, opposite = math.Ceil((most-row.Upper-row.Tolerance)/size), math.Floor((most-row.Lower+row.Tolerance)/size), true
	}
	// A pair that may be empty would only keep its variables out of better groups.
	if upper != 1 || lower > 1 || lower < 1 && len(row.Terms) == 2 {
		return c, false
	}
	c = choice{exact: lower == 1, penalty: row.Penalty * size * size}
	for _, t := range row.Terms {
		c.literals = append(c.literals, model.LiteralOf(int32(t.Variable), model.Bit(t.Weight < 0 != opposite)))
	}
	return c, true
}

// takeGroups returns the rows that are left. What an empty group costs goes into the linear terms.
func (m *Model) takeGroups(rows []model.Row, linear []float64, follows []bool) (rest []model.Row) {
	var choices []choice
	for k, row := range rows {
		c, ok := asChoice(row)
		if ok && !slices.ContainsFunc(c.literals, func(l model.Literal) bool { return follows[l.Variable()] }) {
			c.row = k
			choices = append(choices, c)
		}
	}
	slices.SortStableFunc(choices, func(a, b choice) int {
		return cmp.Or(cmp.Compare(model.Bit(b.exact), model.Bit(a.exact)), cmp.Compare(len(b.literals), len(a.literals)))
	})
	m.first, m.second, m.column = slices.Repeat([]int32{-1}, int(m.n)+1), slices.Repeat([]int32{-1}, int(m.n)+1), make([]int32, m.n+1)
	var taken, crossing []choice
	for _, c := range choices {
		if slices.ContainsFunc(c.literals, func(l model.Literal) bool { return m.first[l.Variable()] >= 0 }) {
			crossing = append(crossing, c)
			continue
		}
		for _, l := range c.literals {
			m.turned[l.Variable()] = l.Opposite()
		}
		m.addGroup(c, m.first)
		taken = append(taken, c)
	}
	m.firsts = len(m.groups)
	taken = append(taken, m.takeGrids(crossing)...)
	m.groups = append(m.groups, group{})
	for _, of := range [2][]int32{m.first, m.second} {
		for u := range of {
			if of[u] < 0 {
				of[u] = m.noGroup()
			}
		}
	}
	isTaken := make([]bool, len(rows))
	for k, c := range taken {
		isTaken[c.row] = true
		for _, u := range m.groups[k].members {
			linear[u] -= m.groups[k].emptyCost * m.sign(u)
		}
	}
	m.overlaps = slices.ContainsFunc(crossing, func(c choice) bool { return !isTaken[c.row] && !stated(c.penalty) })
	for k, row := range rows {
		if !isTaken[k] {
			rest = append(rest, row)
		}
	}
	return rest
}

func (m *Model) addGroup(c choice, of []int32) {
	g := group{required: c.exact && stated(c.penalty)}
	if c.exact && !g.required {
		g.emptyCost = c.penalty
	}
	for _, l := range c.literals {
		g.members, of[l.Variable()] = append(g.members, l.Variable()), int32(len(m.groups))
	}
	m.groups = append(m.groups, g)
}

// takeGrids makes second groups of the choices that, with some first groups, fill a grid.
func (m *Model) takeGrids(choices []choice) (taken []choice) {
	// Choices of one grid cross the same first groups, so they are filed under the lowest.
	crossed, byLowest := make([][]int32, len(choices)), make([][]int, m.firsts)
	for k, c := range choices {
		crossed[k] = m.crossedOnce(c)
		if crossed[k] != nil {
			byLowest[crossed[k][0]] = append(byLowest[crossed[k][0]], k)
		}
	}
	used := make([]bool, m.n)
	for _, alike := range byLowest {
		if len(alike) == 0 {
			continue
		}
		firsts := crossed[alike[0]]
		var columns []choice
		for _, k := range alike {
			c := choices[k]
			if slices.Equal(crossed[k], firsts) && !slices.ContainsFunc(c.literals, func(l model.Literal) bool { return used[l.Variable()] }) {
				for _, l := range c.literals {
					used[l.Variable()] = true
				}
				columns = append(columns, c)
			}
		}
		if m.fillable(firsts, columns) {
			m.addGrid(firsts, columns)
			taken = append(taken, columns...)
		}
	}
	return taken
}

// crossedOnce lists the first groups of a choice's literals, or is nil unless each has one of its own.
func (m *Model) crossedOnce(c choice) (firsts []int32) {
	for _, l := range c.literals {
		if m.first[l.Variable()] < 0 || m.turned[l.Variable()] != l.Opposite() {
			return nil
		}
		firsts = append(firsts, m.first[l.Variable()])
	}
	slices.Sort(firsts)
	if len(slices.Compact(slices.Clone(firsts))) < len(firsts) {
		return nil
	}
	return firsts
}

// fillable reports whether the columns complete a grid in which any largest matching fills all required groups.
func (m *Model) fillable(firsts []int32, columns []choice) bool {
	return !slices.ContainsFunc(firsts, func(g int32) bool {
		return len(m.groups[g].members) != len(columns) || m.groups[g].required && len(firsts) > len(columns)
	}) && !slices.ContainsFunc(columns, func(c choice) bool { return c.exact && stated(c.penalty) && len(columns) > len(firsts) })
}

func (m *Model) addGrid(firsts []int32, columns []choice) {
	added := grid{firsts: firsts}
	for k, c := range columns {
		added.seconds = append(added.seconds, int32(len(m.groups)))
		m.addGroup(c, m.second)
		for _, l := range c.literals {
			m.column[l.Variable()], m.groups[m.first[l.Variable()]].members[k] = int32(k), l.Variable()
		}
	}
	m.grids = append(m.grids, added)
}
