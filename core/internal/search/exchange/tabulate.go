package exchange

import (
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/exact/labels"
)

// A tabulation is a region as a model on labels, with the rest held.
type tabulation struct {
	labels.Model
	*Walker
	// choices has the variable that each label raises, or none, and start the labels that the walker has.
	choices [][]int32
	start   []int32
	// tableOf has 1 more than the number of the table on each two places.
	tableOf []int32
	budget  *budget.Budget
}

// A spot is 1 more than the place of a variable's group in a region, and 1 more than its label there. Either is 0 without one.
type spot struct{ place, label int32 }

// tabulate returns nil if the budget ends.
func (w *Walker) tabulate(leaders []int32, b *budget.Budget) *tabulation {
	t := &tabulation{Walker: w, tableOf: make([]int32, len(leaders)*len(leaders)), budget: b}
	if w.spots == nil {
		w.spots = make([]spot, w.n+1)
	}
	var members []int32
	for k, u := range leaders {
		own, holder := []int32{u, w.n}, [2]int32{w.n, u}[w.y[u]]
		if g := w.first[u]; g != w.noGroup() {
			own, holder = slices.Clone(w.groups[g].members), w.holder[g]
			if !w.groups[g].required {
				own = append(own, w.n)
			}
		}
		t.choices, t.start, members = append(t.choices, own), append(t.start, int32(slices.Index(own, holder))), append(members, own...)
		t.number(k)
	}
	defer func() {
		for _, u := range members {
			w.spots[u] = spot{}
		}
	}()
	b.Spend(int64(len(t.tableOf) + 40*len(members)))
	t.dropHopeless(t.addUnaries())
	for k := range t.choices {
		t.addTables(int32(k))
	}
	for k := 0; k < len(members) && len(w.rows) > 0 && !b.Poll(); k++ {
		t.addRows(members[k])
	}
	if b.Poll() {
		return nil
	}
	return t
}

func (t *tabulation) number(place int) {
	for label, u := range t.choices[place] {
		if u != t.n {
			t.spots[u] = spot{int32(place + 1), int32(label + 1)}
		}
	}
}

// addUnaries gives each label what it costs beside the variables that are held. It returns what the labels of the start cost in pairs.
func (t *tabulation) addUnaries() (inPairs float64) {
	for _, own := range t.choices {
		costs := make([]float64, len(own))
		for label, u := range own {
			costs[label] = t.field[u]
		}
		t.Unaries = append(t.Unaries, costs)
	}
	for k, own := range t.choices {
		holder := own[t.start[k]]
		if holder == t.n || t.budget.Poll() {
			continue
		}
		for v, coupling := range t.coupled(holder) {
			if at := t.spots[v]; at.place > 0 {
				t.Unaries[at.place-1][at.label-1] -= coupling
				inPairs += float64(coupling * float64(t.y[v]) / 2)
			}
		}
		t.budget.Spend(t.rowWork(holder))
	}
	return inPairs
}

// dropHopeless leaves out the labels that alone cost more than the start, so that the tables are smaller.
// That needs pairs and rows which can only add to it.
func (t *tabulation) dropHopeless(gap float64) {
	for k, own := range t.choices {
		if len(t.violated) > 0 || slices.ContainsFunc(own, func(u int32) bool { return t.least[u] < 0 }) {
			return
		}
		gap += t.Unaries[k][t.start[k]] - slices.Min(t.Unaries[k])
	}
	for k, own := range t.choices {
		costs, holder, kept := t.Unaries[k], own[t.start[k]], 0
		least := slices.Min(costs)
		for label, u := range own {
			if t.spots[u].label = 0; u == holder || costs[label]-least < gap {
				own[kept], costs[kept] = u, costs[label]
				kept++
			}
		}
		t.choices[k], t.Unaries[k], t.start[k] = own[:kept], costs[:kept], int32(slices.Index(own[:kept], holder))
		t.number(k)
	}
}

// addTables adds the pairs between one place and the later ones.
func (t *tabulation) addTables(place int32) {
	for label, u := range t.choices[place] {
		if u == t.n || t.budget.Poll() {
			continue
		}
		for v, coupling := range t.coupled(u) {
			if at := t.spots[v]; at.place > place+1 && at.label > 0 {
				t.line(place, label, at.place-1)[at.label-1] += coupling
			}
		}
		t.budget.Spend(t.rowWork(u))
	}
}

// line has the costs of one label with each label of a later place.
func (t *tabulation) line(place int32, label int, later int32) []float64 {
	number, columns := &t.tableOf[int(place)*len(t.choices)+int(later)], len(t.choices[later])
	if *number == 0 {
		t.Tables = append(t.Tables, labels.Table{U: int(place), V: int(later), Costs: make([]float64, len(t.choices[place])*columns)})
		*number = int32(len(t.Tables))
		t.budget.Spend(int64(len(t.choices[place]) * columns))
	}
	return t.Tables[*number-1].Costs[label*columns:][:columns]
}
