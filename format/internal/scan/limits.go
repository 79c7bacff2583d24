package scan

import "qpbf/internal/stated"

// Limits bound what an input may hold.
type Limits = stated.Limits

// Claim checks the counts that a header states. Its terms may include a linear
// one for each variable.
func (s *Scanner) Claim(n, terms int) {
	if err := s.Limits.Check(uint64(n), uint64(max(terms-n, 0))); err != nil {
		s.Fail("%w", err)
	}
}

// ClaimRows checks counts of constraints and of their terms.
func (s *Scanner) ClaimRows(rows, nonzeros int) {
	if err := s.Limits.CheckRows(uint64(rows), uint64(nonzeros)); err != nil {
		s.Fail("%w", err)
	}
}
