package exchange

import (
	"iter"
)

// brokenCost stands for a stated row's. It is far above any sum of terms, which are at most 2^60 each.
const brokenCost = 0x1p90

// addRows adds the rows of a variable of the region, but for those that an earlier variable of it adds.
func (t *tabulation) addRows(u int32) {
	for _, rows := range [2][]term{t.shortRows.At(u), t.longRows.At(u)} {
		for _, in := range rows {
			r, other := &t.rows[in.index], t.partner(in.index, u)
			own, far := t.spots[u].place, t.spots[other.index].place
			if far != 0 && (far < own || far == own && other.index < u) {
				continue
			}
			for values := range uint8(4) {
				a, b := values&1, values>>1
				if excess := r.excess(float64(in.weight*float64(a)) + float64(other.weight*float64(b)) - r.side); excess > 0 {
					t.charge(u, a, other.index, b, min(brokenCost, r.penalty*excess*excess))
				}
			}
		}
		t.budget.Spend(int64(20 * len(rows)))
	}
}

// charge adds a cost to the labels at which u has the value a, and v has b.
func (t *tabulation) charge(u int32, a uint8, v int32, b uint8, cost float64) {
	own, far := t.spots[u].place-1, t.spots[v].place-1
	if far < 0 && t.y[v] != b {
		return
	}
	for label := range t.where(u, a) {
		switch {
		case far < 0 || far == own && (t.choices[own][label] == v) == (b == 1):
			t.Unaries[own][label] += cost
		case far > own:
			for column := range t.where(v, b) {
				t.line(own, label, far)[column] += cost
			}
		}
	}
}

// where yields the labels at which a variable of the region has a value.
func (t *tabulation) where(u int32, value uint8) iter.Seq[int] {
	return func(yield func(int) bool) {
		at := t.spots[u]
		if value == 1 {
			_ = at.label > 0 && yield(int(at.label-1))
			return
		}
		t.budget.Spend(int64(4 * len(t.choices[at.place-1])))
		for label, v := range t.choices[at.place-1] {
			if v != u && !yield(label) {
				return
			}
		}
	}
}

// partner is the other term of a row on two variables.
func (m *Model) partner(row, u int32) term {
	terms := m.terms.At(row)
	if terms[0].index == u {
		return terms[1]
	}
	return terms[0]
}
