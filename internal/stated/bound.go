package stated

// Bound is the sum of the terms at some values, less a gap, and rounded once as an energy is. If no
// feasible labeling's exact energy is more than the gap below that sum, no energy is below the result.
func (m *Model) Bound(values []int64, gap float64) float64 {
	if m.negated != nil {
		gap = -gap
	}
	return m.termsAt(values, sum{running: -gap})
}
