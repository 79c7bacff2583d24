package program

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/foreign"
	"qpbf/internal/stated"
)

// takeColumns makes variables of the columns that are no constants, and restates the objective and the
// constraints of p on those. It returns a model if some are integers, and else leaves the objective in m.terms.
func (m *program) takeColumns(p *core.Problem) *stated.Model {
	if p.Constraints = m.settleColumns(p.Constraints); !m.s.OK() {
		return nil
	}
	model := stated.New(0, m.s.Limits)
	for u := range m.columns {
		m.columns[u].addTo(model, p)
	}
	for k := range p.Constraints {
		m.substituteRow(&p.Constraints[k])
	}
	m.substituteObjective()
	if model.Encoded() {
		products := stated.Terms[stated.Products](model)
		for _, t := range m.objective {
			products.Add(int(t.U), int(t.V), foreign.Sign(m.maximize)*t.W)
		}
		return model
	}
	if m.allBinary(model.N()); m.bothTriangles {
		m.terms.AllowBothTriangles()
	}
	for _, t := range m.objective {
		m.addObjective(int(t.U), int(t.V), t.W)
	}
	m.objective = nil // Building needs the room.
	p.Source.Names = unlessDefault(p.Source.Names)
	return nil
}

// addTo gives the column its variable. A bit that is fixed stays one, with evidence.
func (c *column) addTo(model *stated.Model, p *core.Problem) {
	domain := stated.Bit
	switch {
	case c.isBit() && c.fixed():
		p.Evidence = append(p.Evidence, core.Assignment{Variable: model.N(), Value: uint8(c.lower)})
	case c.fixed():
		c.variable = none
		return
	default:
		domain = stated.Domain{Lowest: int64(c.lower), Highest: int64(c.upper)}
	}
	c.variable, p.Source.Names = model.AddVariable(domain), append(p.Source.Names, c.name)
}

// reach bounds the weights by which the bits of a settled integer multiply a coefficient. It is 0 for any other column.
func (c *column) reach() float64 {
	if c.fixed() || c.isBit() {
		return 0
	}
	return max(math.Abs(c.lower), c.upper-c.lower)
}

func unlessDefault(names []string) []string {
	for u, name := range names {
		if name != emit.DefaultName(u) {
			return names
		}
	}
	return nil
}

// substituteRow moves the constants to the sides.
func (m *program) substituteRow(row *core.Constraint) {
	var constant stated.Shift
	var shifted float64
	kept := row.Terms[:0]
	for _, t := range row.Terms {
		c := &m.columns[t.Variable]
		if c.variable == none {
			constant.Add(float64(t.Weight * c.lower))
		} else {
			kept = append(kept, core.Term{Variable: c.variable, Weight: t.Weight})
		}
		if m.checkSize(t.Weight * c.reach()); !c.isBit() {
			shifted += math.Abs(float64(t.Weight * c.lower))
		}
	}
	m.checkSize(shifted)
	if row.Terms, row.Lower, row.Upper = slices.Clip(kept), constant.From(row.Lower), constant.From(row.Upper); len(kept) == 0 {
		row.Terms = nil
	}
}

// substituteObjective multiplies the constants into the weights. A term with one variable has it as U.
func (m *program) substituteObjective() {
	for k := range m.objective {
		t, reach := &m.objective[k], 0.0
		for _, factor := range [...]*int32{&t.U, &t.V} {
			if *factor == none {
				continue
			}
			c := &m.columns[*factor]
			if *factor = int32(c.variable); c.variable == none {
				t.W *= c.lower
			} else if c.reach() > 0 {
				reach = max(reach, 1) * c.reach()
			}
		}
		if m.checkSize(t.W * reach); t.U == none {
			t.U, t.V = t.V, none
		}
	}
}

// warnOfRepeats is for formats in which a pair that is listed again suggests a matrix with both triangles.
func (m *program) warnOfRepeats(p *core.Problem) {
	if m.terms != nil {
		m.terms.WarnOfRepeats(p.Function)
		return
	}
	var pairs foreign.EntryList
	for _, t := range m.objective {
		if t.V != none && t.U != t.V && t.W != 0 {
			pairs.Add(int(min(t.U, t.V)), int(max(t.U, t.V)), t.W)
		}
	}
	if len(pairs.Repeats()) > 0 {
		m.s.WarnOfRepeatedPairs()
	}
}
