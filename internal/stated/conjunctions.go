package stated

import (
	"fmt"
	"iter"

	"qpbf/core"
)

// Conjunctions each hold where some bits all have given values. They lie end to end.
type Conjunctions struct {
	degrees, variables, values []int32
}

// Add appends one, and returns its number.
func (c *Conjunctions) Add(factors []core.Assignment) int {
	c.degrees = append(c.degrees, int32(len(factors)))
	for _, a := range factors {
		c.variables, c.values = append(c.variables, index(a.Variable)), append(c.values, int32(a.Value))
	}
	return len(c.degrees) - 1
}

// Len counts them.
func (c *Conjunctions) Len() int { return len(c.degrees) }

func (c *Conjunctions) fields() []field {
	return []field{{"degrees", &c.degrees}, {"variables", &c.variables}, {"values", &c.values}}
}

func (c *Conjunctions) check(d *domains, count int) error {
	if len(c.values) != len(c.variables) {
		return errLengths
	}
	for k, u := range c.variables {
		if err := d.checkBit(int(u)); err != nil {
			return err
		}
		if value := c.values[k]; value != 0 && value != 1 {
			return fmt.Errorf("variable %d has the value %d, not 0 or 1", u, value)
		}
	}
	return checkLengths(c.degrees, count, len(c.variables))
}

// holding yields whether each holds at the values.
func (c *Conjunctions) holding(values []int64) iter.Seq2[int, bool] {
	return func(yield func(int, bool) bool) {
		at := 0
		for k, degree := range c.degrees {
			holds := true
			for end := at + int(degree); at < end; at++ {
				holds = holds && values[c.variables[at]] == int64(c.values[at])
			}
			if !yield(k, holds) {
				return
			}
		}
	}
}

// lowered yields the factors of each on the lowering's bits. They may be kept.
func (c *Conjunctions) lowered(l *lowering) iter.Seq2[int, []core.Assignment] {
	all := make([]core.Assignment, len(c.variables))
	for k, u := range c.variables {
		all[k] = l.literal(int(u), int(c.values[k]))
	}
	return pieces(all, c.degrees)
}
