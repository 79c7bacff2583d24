package restore

import (
	"cmp"
	"slices"

	"qpbf/core"
	"qpbf/core/model"
)

// squares are Σ weight·(row·x - target)², with a dense row for each example.
type squares struct{ rows, targets, weights []float64 }

// suitsSquares reports whether the prior on all pairs is the same function as its squares, or can be held in no other way.
func (g grid) suitsSquares(examples int) bool {
	n := float64(g.pixels())
	return (examples <= rarest || n*(n-1)/2 > maxPairs) && float64(examples)*n <= maxPairs
}

// learnSquares makes the energy of [learnFrequencies] for all pairs, none of which is dropped as rare.
// An example that agrees with x at a pixels does so at a(a-1)/2 = ((2a-1)² - 1)/8 pairs, and a is linear in x.
func learnSquares(g grid, examples []Image, o Options) *Prior {
	beta := cmp.Or(o.Beta, paperBalance/max(1, float64(g.pixels()-1)))
	s := &squares{rows: make([]float64, 0, len(examples)*g.pixels()), weights: slices.Repeat([]float64{-beta / float64(2*len(examples))}, len(examples))}
	for _, example := range examples {
		paper := 0
		for _, label := range example.Pixels {
			s.rows, paper = append(s.rows, float64(2*int(label)-1)), paper+1-int(label)
		}
		s.targets = append(s.targets, 0.5-float64(paper))
	}
	rest := &pairs{grid: g, radius: g.diameter(), constant: beta / 8, linear: make([]float64, g.pixels())}
	return &Prior{pairs: rest, squares: s, name: "paper", alpha: cmp.Or(o.Alpha, 1), costs: paperCosts}
}

func (s *squares) problem(g grid, constant float64, linear []float64) (*core.Problem, error) {
	unary, rank := make([]float64, 2*len(linear)), []int{len(s.targets)}
	for u, w := range linear {
		unary[2*u+1] = w
	}
	return model.FromArrays(map[string]model.Array{
		"unary":          {Shape: []int{g.height, g.width, 2}, Numbers: unary},
		"matrix":         {Shape: []int{rank[0], g.pixels()}, Numbers: s.rows},
		"matrix_target":  {Shape: rank, Numbers: s.targets},
		"matrix_weights": {Shape: rank, Numbers: s.weights},
		"constant":       {Numbers: []float64{constant}},
	})
}
