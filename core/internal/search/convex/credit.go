package convex

import "qpbf/core/internal/search"

const (
	// A move's share is leastShare, and creditWeight times the family's credit.
	leastShare, creditWeight = 0.01, 1.5
	// These shares of the credit are left after a task that gains nothing, and after a gain by another family.
	afterFailure, afterRival = 0.85, 0.3
)

// A credit is high while only the family gains. Failure wears it down more slowly than the
// scheduler's own reward, since late gains are rare for every move. A rival's gain all but ends it.
type credit struct {
	value float64
	// gains counts those of the part that it has taken in.
	gains int
}

func (c *credit) share(s *search.State) float64 {
	for ; c.gains < s.Gains; c.gains++ {
		c.value *= afterRival
	}
	return leastShare + float64(creditWeight*c.value)
}

// note takes in a task of the family.
func (c *credit) note(improved bool) {
	if improved {
		c.value, c.gains = c.value+float64(search.Recency*(1-c.value)), c.gains+1
	} else {
		c.value *= afterFailure
	}
}
