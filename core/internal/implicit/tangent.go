package implicit

// linearise replaces the Gaussian kernels by their tangent at the state's labeling, and loads the state. Where the
// kernels attract they are concave, so the tangent is the paper's modular bound: what lowers it lowers them.
func (s *search) linearise() {
	labels, table := s.Labels, s.Source.Gaussians.Table
	if s.Tangent == nil {
		s.Tangent, s.indicators = make([]float32, s.N()*labels), make([]float32, s.N()*labels)
	}
	clear(s.indicators)
	for cell, u := range s.Variables(s.First, s.End) {
		s.indicators[u*labels+int(s.X[cell])] = 1
	}
	scale := s.filter.Unit * s.Scale
	s.filter.Visit(s.indicators, labels, s.Stopped, func(_, from, to int, rows []float32) {
		for u := from; u < to; u++ {
			for own := range labels {
				var cost float64
				for other, mass := range rows[(u-from)*labels:][:labels] {
					cost += float64(table.At(own, other, labels) * float64(mass))
				}
				s.Tangent[u*labels+own] = float32(cost * scale)
			}
		}
	})
	// The tangent counts each pair from both ends.
	s.constant = 0
	for cell, u := range s.Variables(s.First, s.End) {
		s.constant -= float64(s.Tangent[u*labels+int(s.X[cell])]) / 2
	}
	s.budget.Spend(s.filter.Work(labels) + int64(s.N()*(10+labels*labels)))
	s.load()
}
