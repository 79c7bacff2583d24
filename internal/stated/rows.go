package stated

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"qpbf/core"
	"qpbf/internal/exact"
)

// RowConstants stay in the sums of their rows, since moving one to a side might round.
type RowConstants struct {
	rows   []int32
	values []float64
}

// Add adds w to the sum of a row. Rows come in ascending order.
func (c *RowConstants) Add(row int, w float64) {
	c.rows, c.values = append(c.rows, index(row)), append(c.values, w)
}

func (c *RowConstants) fields() []field { return []field{{"rows", &c.rows}, {"values", &c.values}} }

func (c *RowConstants) of(row int) []float64 {
	from, _ := slices.BinarySearch(c.rows, int32(row))
	to, _ := slices.BinarySearch(c.rows, int32(row+1))
	return c.values[from:to]
}

func (c *RowConstants) check(rows int) error {
	switch count := len(c.rows); {
	case count != len(c.values):
		return errLengths
	case !slices.IsSorted(c.rows) || count > 0 && (c.rows[0] < 0 || int(c.rows[count-1]) >= rows):
		return fmt.Errorf("their rows must ascend, and be among the %d that there are", rows)
	}
	return checkWeights(c.values...)
}

func (m *Model) checkRows() error {
	if err := m.RowProducts.check(&m.domains, m.RowProducts.Len()); err != nil {
		return fmt.Errorf("products in constraints: %w", err)
	}
	if slices.Contains(m.RowProducts.degrees, 0) {
		return errors.New("a product in a constraint has no factors")
	}
	if err := m.RowPairs.check(&m.domains); err != nil {
		return fmt.Errorf("pairs in constraints: %w", err)
	}
	if err := m.RowConstants.check(len(m.Rows)); err != nil {
		return fmt.Errorf("constants in constraints: %w", err)
	}
	for k, row := range m.Rows {
		if err := m.checkRow(row); err != nil {
			return fmt.Errorf("constraint %s: %w", cmp.Or(row.Name, strconv.Itoa(k)), err)
		}
	}
	return nil
}

func (m *Model) checkRow(row core.Constraint) error {
	if !(row.Lower < math.Inf(1) && row.Upper > math.Inf(-1)) {
		return fmt.Errorf("the sides %v and %v are not a range", row.Lower, row.Upper)
	}
	for _, t := range row.Terms {
		if n := m.n + m.RowProducts.Len() + m.RowPairs.Len(); uint(t.Variable) >= uint(n) || !(math.Abs(t.Weight) <= largestWeight) {
			return cmp.Or(checkIndex(t.Variable, n), checkWeights(t.Weight))
		}
	}
	return nil
}

// Violated lists the rows that the values violate, by the rule of [core.Constraint.Excess].
func (m *Model) Violated(values []int64) (rows []int) {
	values = m.withProducts(values)
	for k := range m.Rows {
		if m.violates(k, values) {
			rows = append(rows, k)
		}
	}
	return rows
}

// withProducts adds the values of the products and the pairs in rows to those of the variables.
func (m *Model) withProducts(values []int64) []int64 {
	values = slices.Clip(values)
	for _, holds := range m.RowProducts.holding(values) {
		values = append(values, int64(mark(holds)))
	}
	for k := range m.RowPairs.Len() {
		u, v := m.RowPairs.At(k)
		values = append(values, values[u]*values[v])
	}
	return values
}

// integerSum is plain if the weights are integers, and nothing rounds.
func integerSum(terms []core.Term, values []int64) (sum float64, plain bool) {
	var size float64
	for _, t := range terms {
		if float64(int32(t.Weight)) != t.Weight {
			return 0, false
		}
		w := float64(t.Weight * float64(values[t.Variable]))
		sum, size = sum+w, size+math.Abs(w)
	}
	return sum, size < largestValue
}

func (m *Model) violates(k int, values []int64) bool {
	row := m.Rows[k]
	if sum, plain := integerSum(row.Terms, values); plain && len(m.RowConstants.of(k)) == 0 && exact.IsInteger(row.Lower) && exact.IsInteger(row.Upper) {
		return sum < row.Lower || sum > row.Upper
	}
	terms := func(yield func(w, value float64) bool) {
		for _, t := range row.Terms {
			if !yield(t.Weight, float64(values[t.Variable])) {
				return
			}
		}
	}
	return exact.Row{Terms: terms, Constants: m.RowConstants.of(k), Lower: row.Lower, Upper: row.Upper}.Excess() != 0
}
