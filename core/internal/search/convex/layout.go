package convex

import (
	"math"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/view"
)

// Annealing first starts at warmth times a typical variable's heaviest pair. That is less by the root
// of how unlike the pair's ends are, which is at least leastUnlikeness, since a swap then costs less.
const warmth, leastUnlikeness = 0.25, 0.02

// A layout is what the moves share. It is read-only.
type layout struct {
	*matrix
	// spectrum is nil unless the family relaxes, and partners unless it swaps.
	spectrum *spectrum
	partners []partners
	// temperature is a guess at where annealing should start.
	temperature float64
}

// layOut returns nil if it was stopped.
func (f *Family) layOut(g *view.Graph, effort *budget.Effort) *layout {
	profile := g.Profile(effort.Stopped)
	if profile == nil {
		return nil
	}
	l := &layout{matrix: newMatrix(g, profile, effort)}
	if f.relaxes && !effort.Stopped() {
		l.spectrum = newSpectrum(g, l.matrix, effort)
	}
	if f.swaps && !effort.Stopped() {
		l.partners = findPartners(l.matrix, effort)
	}
	if effort.Stopped() {
		return nil
	}
	heavy := scaleOf(g) * typical(g.N(), func(u int) float64 { return profile.Nodes[u].Heaviest() })
	l.temperature = warmth * heavy * math.Sqrt(max(leastUnlikeness, 1-f.cosine))
	return l
}
