package core

import (
	"fmt"
	"slices"
)

// A Conflict says why a problem is infeasible: these parts of its question cannot all hold,
// within the bounds that the source gives its variables. It lasts as long as the question.
type Conflict struct {
	// Constraints are numbers from 0, in ascending order. A model's constraints keep theirs when it is lowered. An equation that a reader
	// has dropped, since it only fixes a continuous variable, has none: the stage's note names it, and Minimal is not set.
	Constraints []int
	// Conditions has in words the evidence, the forbidden combinations and the tables that take part.
	Conditions []string
	// Minimal is set once it is proven that the others can hold without any one of them.
	Minimal bool
}

func (p *Problem) checkConflict() error {
	c, rows := p.Conflict, len(p.Constraints)
	if c == nil || len(c.Constraints) == 0 || !p.fixingsHold() {
		return nil
	}
	if numbers := c.Constraints; !slices.IsSorted(numbers) || numbers[0] < 0 || numbers[len(numbers)-1] >= rows {
		return fmt.Errorf("the constraints of a conflict must ascend, and be among the %d that there are", rows)
	}
	return nil
}
