package penalty

import (
	"cmp"
	"slices"

	"qpbf/core/internal/model"
)

// simplified has rows that together allow what r does, with less slack. At most
// one of them needs any. r is exact, and can be met.
func simplified(r model.IntegerRow) []model.IntegerRow {
	span := r.Span()
	switch {
	case r.Possible.Lower == span.Lower:
		return belowUpper(r)
	case r.Possible.Upper == span.Upper:
		return belowUpper(r.Negated())
	case len(r.Terms) == 2 && r.Possible.Upper-r.Possible.Lower > 1:
		return append(belowUpper(r), belowUpper(r.Negated())...)
	}
	return []model.IntegerRow{r}
}

// A knapsack is one side of a row: the sizes of the terms that are raised add up to at most room.
type knapsack struct {
	terms []model.Term
	room  int64
}

func upperSide(r model.IntegerRow) knapsack {
	return knapsack{slices.Clone(r.Terms), r.Possible.Upper - r.Span().Lower}
}

func (k knapsack) row() model.IntegerRow {
	least := model.IntegerRow{Terms: k.terms}.Span().Lower
	return model.NewIntegerRow(slices.Clone(k.terms), model.Range{Lower: least, Upper: least + k.room})
}

func totalSize(terms []model.Term) (total int64) {
	for _, t := range terms {
		total += t.Size()
	}
	return total
}

// belowUpper simplifies the upper side of r.
func belowUpper(r model.IntegerRow) (rows []model.IntegerRow) {
	k := upperSide(r)
	slices.SortStableFunc(k.terms, func(a, b model.Term) int { return cmp.Compare(b.Size(), a.Size()) })
	for ; len(k.terms) > 0 && k.terms[0].Size() > k.room; k.terms = k.terms[1:] {
		rows = append(rows, counting(0, k.terms[0]))
	}
	excess := totalSize(k.terms) - k.room
	if excess <= 0 {
		return rows
	}
	// Lowering a term by more than the excess gains nothing.
	for i, t := range k.terms {
		k.terms[i].Weight = max(-excess, min(t.Weight, excess))
	}
	k.room = totalSize(k.terms) - excess
	if most, ok := k.cardinality(); ok {
		return append(rows, counting(most, k.terms...))
	}
	if !k.isSwitch() {
		return append(rows, k.row())
	}
	for _, t := range k.terms[1:] {
		rows = append(rows, counting(1, k.terms[0], t))
	}
	return rows
}

// counting is the row that raises at most so many of the terms.
func counting(most int, terms ...model.Term) model.IntegerRow {
	k := knapsack{room: int64(most)}
	for _, t := range terms {
		k.terms = append(k.terms, model.Term{Variable: t.Variable, Weight: t.Weight / t.Size()})
	}
	return k.row()
}

// cardinality reports whether only the number of raised terms matters: so many
// of the largest fit, and one more of the smallest do not. The terms are by falling size.
func (k knapsack) cardinality() (most int, ok bool) {
	for left := k.room; k.terms[most].Size() <= left; most++ {
		left -= k.terms[most].Size()
	}
	return most, totalSize(k.terms[len(k.terms)-most-1:]) > k.room
}

// isSwitch reports whether the largest term rules out each of the others, and
// nothing else is ruled out, as in x + y + z ≤ M·on.
func (k knapsack) isSwitch() bool {
	return k.terms[0].Size()+k.terms[len(k.terms)-1].Size() > k.room && totalSize(k.terms[1:]) <= k.room
}
