package conflict

import (
	"fmt"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/model"
	"qpbf/internal/stated"
)

// A system is what restricts a problem, as its source stated that.
type system struct {
	// members has the rows of each constraint. A reader may have made several of one, which then share its name.
	members               [][]int
	variables, conditions int
	// broken has the rows that the problem's labeling breaks.
	broken   []int
	factors  func(row int, visit func(u int))
	describe func(condition int) string
	part     func(rows, conditions []int) part
}

// A part is a [stated.Part], lowered. A problem is nil if it cannot be stated. If exact is set, outer tells both.
type part struct {
	outer, inner   *core.Problem
	exact, refined bool
}

func systemOf(p *core.Problem) *system {
	m := stated.Of(stated.Unlowered(model.Question(p)))
	if m == nil {
		return systemOnBits(p)
	}
	own := m.System()
	s := &system{members: grouped(m.Rows, numbers(len(m.Rows))), variables: m.N(), conditions: own.Conditions(), factors: own.Factors, describe: own.Describe}
	if values := stated.Values(p); values != nil {
		s.broken = m.Violated(values)
	}
	s.part = func(rows, conditions []int) (lowered part) {
		given := own.Part(rows, conditions)
		// Wider bounds may take a lowering past the limits. Nothing is then known of that part.
		if lowered.outer, _ = given.Outer.Lowered(nil); given.Inner != nil {
			lowered.inner, _ = given.Inner.Lowered(nil)
		}
		lowered.exact, lowered.refined = given.Inner == nil, given.Refined
		return lowered
	}
	return s
}

// systemOnBits holds on to the rows that only say what the bits stand for.
func systemOnBits(p *core.Problem) *system {
	own, encoding := apartFromEncoding(p)
	s := &system{members: grouped(p.Constraints, own), variables: p.Function.N(), conditions: len(p.Evidence) + len(p.Forbidden)}
	if p.Labeling != nil {
		s.broken = p.Broken(p.Labeling)
	}
	s.factors = func(row int, visit func(int)) {
		for _, t := range p.Constraints[row].Terms {
			visit(t.Variable)
		}
	}
	spell := func(a core.Assignment) string {
		return fmt.Sprintf("%s = %d", stated.NameOf(p.Source.Names, a.Variable), a.Value)
	}
	s.describe = func(k int) string {
		if k < len(p.Evidence) {
			return spell(p.Evidence[k])
		}
		c := p.Forbidden[k-len(p.Evidence)]
		if c[0] == c[1] {
			return "not " + spell(c[0])
		}
		return "not both " + spell(c[0]) + " and " + spell(c[1])
	}
	// The bits hold no value beyond a bound that rests on the rows.
	firm := stated.Weakest(p) == stated.Stated
	s.part = func(rows, conditions []int) part {
		q := partOnBits(p, slices.Concat(rows, encoding), conditions)
		if !firm {
			return part{inner: q}
		}
		return part{outer: q, exact: true}
	}
	return s
}

// partOnBits has only the bits that these rows and conditions are on.
func partOnBits(p *core.Problem, rows, conditions []int) *core.Problem {
	q, used := &core.Problem{}, stated.Renumbering{}
	for _, k := range rows {
		row := p.Constraints[k]
		row.Terms = slices.Clone(row.Terms)
		for j, t := range row.Terms {
			row.Terms[j].Variable = used.Of(t.Variable)
		}
		q.Constraints = append(q.Constraints, row)
	}
	for _, k := range conditions {
		if k < len(p.Evidence) {
			q.Evidence = append(q.Evidence, used.Moved(p.Evidence[k]))
		} else {
			c := p.Forbidden[k-len(p.Evidence)]
			q.Forbidden = append(q.Forbidden, core.Combination{used.Moved(c[0]), used.Moved(c[1])})
		}
	}
	q.Function, _ = core.NewBuilder(len(used)).Build() // The zero function cannot overflow.
	return q
}

// apartFromEncoding tells the source's own rows from those that tie a hidden variable, or give a variable one label.
func apartFromEncoding(p *core.Problem) (own, encoding []int) {
	key := func(row core.Constraint) string { return fmt.Sprint(row) }
	added := map[string]bool{}
	for k, h := range p.Source.Hidden {
		for _, tie := range h.Constraints(p.Function.N() - len(p.Source.Hidden) + k) {
			added[key(tie)] = h.Weight == 0
		}
	}
	for _, v := range p.Source.Encoding {
		group := core.Exactly(1, slices.Clone(v.Bits)...)
		for k := range group.Terms {
			group.Terms[k].Weight = 1
		}
		added[key(group)] = v.OneHot()
	}
	for k, row := range p.Constraints {
		if len(added) > 0 && row.Name == "" && added[key(row)] {
			encoding = append(encoding, k)
		} else {
			own = append(own, k)
		}
	}
	return own, encoding
}

func grouped(rows []core.Constraint, own []int) (members [][]int) {
	first := 0
	for next := 1; next <= len(own); next++ {
		if name := rows[own[first]].Name; next == len(own) || name == "" || rows[own[next]].Name != name {
			members, first = append(members, own[first:next]), next
		}
	}
	return members
}

func (s *system) rowsOf(members []int) []int {
	rows := []int{}
	for _, k := range members {
		rows = append(rows, s.members[k]...)
	}
	slices.Sort(rows)
	return rows
}

// nearestFirst orders the members, or those of the problem's conflict, by how far shared variables put them from a broken
// row. Every conflict has such a row, so the first few members often hold one.
func (s *system) nearestFirst(p *core.Problem) (order []int) {
	each := func(member int, visit func(u int)) {
		for _, row := range s.members[member] {
			s.factors(row, visit)
		}
	}
	has := func(rows []int, member int) bool {
		return slices.ContainsFunc(s.members[member], func(row int) bool {
			_, found := slices.BinarySearch(rows, row)
			return found
		})
	}
	placed, reached := make([]bool, len(s.members)), make([]bool, s.variables)
	place := func(k int) {
		if !placed[k] && (p.Conflict == nil || has(p.Conflict.Constraints, k)) {
			order, placed[k] = append(order, k), true
		}
	}
	on := lists.Gather(s.variables, func(add func(int32, int)) {
		for k := range s.members {
			each(k, func(u int) { add(int32(u), k) })
		}
	})
	for k := range s.members {
		if has(s.broken, k) {
			place(k)
		}
	}
	for next := 0; next < len(order); next++ { //nolint:intrange // The list grows.
		each(order[next], func(u int) {
			for k := 0; !reached[u] && k < len(on.At(int32(u))); k++ {
				place(on.At(int32(u))[k])
			}
			reached[u] = true
		})
	}
	for k := range s.members {
		place(k)
	}
	return order
}
