package program

import (
	"fmt"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/foreign/program/discrete"
	"qpbf/format/internal/scan"
	"qpbf/internal/stated"
)

// takeDiscretised is for a program with continuous or unbounded columns, or rows that are not plainly linear.
func (m *program) takeDiscretised(model *stated.Model, p *core.Problem, spent map[int]bool) (numbers []int) {
	d := &discrete.Program{Objective: m.objective}
	for _, c := range m.columns {
		if !c.isConstant() {
			d.Columns = append(d.Columns, discrete.Column{Name: c.name, Line: c.line, Bounds: [2]float64{c.lower, c.upper}, Continuous: c.continuous()})
		}
	}
	for k, row := range p.Constraints {
		if !spent[k] {
			d.Rows = append(d.Rows, m.discreteRow(k, row))
		}
	}
	if !m.s.OK() {
		return nil
	}
	m.applySense()
	if refusal := d.Settle(m.s.Limits.Nonzeros - m.nonzeros); refusal != nil {
		m.s.FailAt(refusal.Line, "%s", refusal.Reason)
		return nil
	}
	m.applySense()
	if d.Multiple > 1 {
		p.Source.Scale = 1 / float64(d.Multiple)
	}
	for _, c := range d.Columns {
		if c.Continuous {
			model.AddVariable(c.Domain())
		} else {
			addVariable(model, p, c.Domain())
		}
	}
	for u, c := range d.Columns {
		if model.SetOrigins(u, c.Origins[0], c.Origins[1]); c.Continuous {
			model.SetContinuous(u, c.Scale)
		}
	}
	p.Constraints = constraintsOf(d.Rows, model)
	m.noteAssumed(d, model, p.Source)
	for _, row := range d.Rows {
		numbers = append(numbers, row.Number)
	}
	return numbers
}

// applySense turns the objective into one that is minimised, or back.
func (m *program) applySense() {
	for k := range m.objective {
		m.objective[k].W *= foreign.Sign(m.maximize)
	}
}

// discreteRow takes the linear part of the row k, which is on the problem's variables already.
func (m *program) discreteRow(k int, linear core.Constraint) discrete.Row {
	row := discrete.Row{Name: linear.Name, Number: k, Line: m.rows[k].line, Sides: [2]float64{linear.Lower, linear.Upper}}
	row.Terms = make([]discrete.Term, len(linear.Terms))
	for j, t := range linear.Terms {
		row.Terms[j] = discrete.Term{U: int32(t.Variable), V: none, W: t.Weight}
	}
	more := m.rows[k].more
	if more == nil {
		return row
	}
	row.Terms = append(row.Terms, m.substituted(more.pairs)...)
	if row.Exclusive = more.exclusive; row.Exclusive {
		m.checkMembers(&row)
	}
	if more.condition != nil {
		c := &m.columns[more.condition.Column]
		if row.If = (&discrete.Condition{Column: int32(c.variable), Value: more.condition.Value}); c.continuous() || c.lower < 0 || c.upper > 1 {
			m.s.FailAt(row.Line, "the condition of %s is on %s, which is not binary", &row, scan.Quote(c.name))
		}
	}
	for _, t := range row.Terms {
		if math.IsInf(t.W, 0) {
			m.s.FailAt(row.Line, "a weight of %s overflows", &row)
		}
	}
	return row
}

// checkMembers refuses a set that lists a variable twice.
func (m *program) checkMembers(set *discrete.Row) {
	seen := map[int32]bool{}
	for _, t := range set.Terms {
		if seen[t.U] {
			m.s.FailAt(set.Line, "%s lists a variable twice", set)
		}
		seen[t.U] = true
	}
}

// constraintsOf gives the model each distinct pair once. A constant that stays has the variable none.
func constraintsOf(rows []discrete.Row, model *stated.Model) (constraints []core.Constraint) {
	numbers := map[[2]int32]int{}
	for _, row := range rows {
		c := core.Constraint{Name: row.Name, Lower: row.Sides[0], Upper: row.Sides[1], Terms: slices.Grow([]core.Term(nil), len(row.Terms))}
		for _, t := range row.Terms {
			variable, pair := int(t.U), [2]int32{min(t.U, t.V), max(t.U, t.V)}
			if t.W == 0 {
				continue
			}
			if t.V != none {
				if _, known := numbers[pair]; !known {
					numbers[pair] = model.N() + model.RowPairs.Add(int(pair[0]), int(pair[1]))
				}
				variable = numbers[pair]
			}
			c.Terms = append(c.Terms, core.Term{Variable: variable, Weight: t.W})
		}
		if when := row.Switch; when != nil {
			model.RestsOnBounds(len(constraints), &core.Assignment{Variable: int(when.Column), Value: when.Value})
		} else if row.Restated {
			model.RestsOnBounds(len(constraints), nil)
		}
		moveConstants(&c)
		constraints = append(constraints, c)
	}
	return constraints
}

func (m *program) noteAssumed(d *discrete.Program, model *stated.Model, source core.Source) {
	assumed := slices.DeleteFunc(slices.Clone(d.Columns), func(c discrete.Column) bool { return max(c.Origins[0], c.Origins[1]) < stated.Assumed })
	if len(assumed) == 0 {
		return
	}
	c, others := assumed[0], ""
	if len(assumed) > 1 {
		others = fmt.Sprintf(", and likewise for %d more", len(assumed)-1)
	}
	outlook := "Nothing will be proven: state bounds to get a proof"
	if math.Abs(d.Cutoff) < infiniteSide {
		model.SetCutoff(d.Cutoff)
		outlook = fmt.Sprintf("That cannot matter if an objective better than %.10g is found, and otherwise nothing will be proven", source.Objective(d.Cutoff))
	}
	m.s.Warn("%s lacks a bound, and none could be derived, so it is assumed to lie from %s to %s%s. %s",
		scan.Quote(c.Name), stated.Spell(c.Domain().Lowest, c.Scale), stated.Spell(c.Domain().Highest, c.Scale), others, outlook)
}
