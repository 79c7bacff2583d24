package implicit

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/implicit/grid"
	"qpbf/core/internal/implicit/twoflip"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/run"
	scheduler "qpbf/core/internal/search"
	"qpbf/core/internal/solve"
	"qpbf/internal/stated"
)

// The default solver takes so much work for each pair before it searches.
const listedWorkPerPair = 300

// A subproblem gives some cells the choice of one step each, and holds all other labels. Its pairs are listed.
type subproblem struct {
	*search
	cells []int32
	by    []float32
	// number has the place of each of the cells.
	number map[int32]int
	// Matrix has what the steps cost without the multipliers.
	*twoflip.Matrix
}

// newSubproblem leaves out the cells that cannot change. It is nil if the search was stopped.
func (s *search) newSubproblem(cells []int32) *subproblem {
	p := &subproblem{search: s, number: map[int32]int{}}
	slices.Sort(cells)
	for _, cell := range cells {
		if by, cost := s.Cheaper(int(cell), s.Gradient(int(cell))); cost <= math.MaxFloat32 {
			p.number[cell], p.cells, p.by = len(p.cells), append(p.cells, cell), append(p.by, by)
		}
	}
	if len(p.cells) == 0 || !p.listTerms() {
		return nil
	}
	return p
}

// solveListed hands the subproblem to the default solver, which gets about so much work.
func (p *subproblem) solveListed(work int64, b *budget.Budget) error {
	f, err := p.function()
	if f == nil {
		return err
	}
	rows, _ := p.rows()
	q := &core.Problem{Function: f, Constraints: rows, Labeling: make(core.Labeling, f.N())}
	err = p.run.Aside(q, p.rng.Uint64(), b, func(r *run.Run) (core.Stop, error) {
		return solve.Solve(r, solve.Options{Effort: float64(work) / float64(scheduler.DefaultWork(view.Of(f)))})
	})
	p.budget.Spend(work + listedWorkPerPair*int64(f.M()))
	p.follow(q.Labeling)
	return err
}

// follow makes the steps that a labeling of the subproblem chooses.
func (p *subproblem) follow(x core.Labeling) {
	for k, chosen := range x {
		if chosen == 1 {
			p.change(int(p.cells[k]), p.by[k])
		}
	}
}

// function is nil if the search was stopped.
func (p *subproblem) function() (*core.Function, error) {
	b := core.NewBuilder(len(p.cells))
	for k := range p.cells {
		b.AddLinear(k, float64(p.Linear[k]))
		for j, w := range p.Row(k)[k+1 : len(p.cells)] {
			b.AddProduct(k, k+1+j, float64(w))
		}
		if p.budget.Spend(4 * int64(len(p.cells))); p.budget.Poll() {
			return nil, nil
		}
	}
	return b.Build()
}

// listTerms fills the matrix, and reports whether it finished.
func (p *subproblem) listTerms() bool {
	p.Matrix = twoflip.NewMatrix(len(p.cells))
	addMatrix := p.matrixCouplings()
	for k, cell := range p.cells {
		row := p.Row(k)
		addMatrix(k, row)
		p.addConvolution(k, row)
		for j, by := range p.by {
			row[j] *= p.by[k] * by
		}
		for arc := range p.Arcs(int(cell)) {
			if j, chosen := p.number[int32(arc.Other)]; chosen {
				row[j] += p.Interaction(arc, p.choices(k), p.choices(j))
			}
		}
		row[k], p.Linear[k] = 0, p.CostOf(int(cell), p.by[k])-float32(float64(p.by[k])*p.price(int(cell)))
		if p.budget.Spend(int64(len(p.cells)) * 2); p.budget.Poll() {
			return false
		}
	}
	return true
}

func (p *subproblem) choices(k int) grid.Step {
	label := p.X[p.cells[k]]
	return grid.Step{From: int(label), To: int(label + p.by[k])}
}

// matrixCouplings adds those of a cell with all the cells.
func (p *subproblem) matrixCouplings() func(k int, couplings []float32) {
	var room []grid.Entry
	switch {
	case p.Squares == nil:
		return func(int, []float32) {}
	case p.Squares.Dense():
		return p.denseCouplings()
	}
	rows := map[int32][]grid.Entry{}
	for k, cell := range p.cells {
		for _, e := range p.Squares.Column(int(cell), &room) {
			rows[e.Offset] = append(rows[e.Offset], grid.Entry{Offset: int32(k), Weight: e.Weight})
		}
	}
	return func(k int, couplings []float32) {
		for _, own := range p.Squares.Column(int(p.cells[k]), &room) {
			others, factor := rows[own.Offset], 2*p.Weights[own.Offset]*own.Weight
			for _, e := range others {
				couplings[e.Offset] += float32(factor * e.Weight)
			}
			p.budget.Spend(int64(60 + len(others)))
		}
	}
}

func (p *subproblem) denseCouplings() func(k int, couplings []float32) {
	var room []grid.Entry
	stride := len(p.Linear)
	rows, taps := make([]float32, len(p.Weights)*stride), make([]kernel.Tap, len(p.Weights))
	for k := 0; k < len(p.cells) && !p.budget.Poll(); k++ {
		for i, e := range p.Squares.Column(int(p.cells[k]), &room) {
			rows[i*stride+k] = e.Weight
		}
		p.budget.Spend(3 * p.GradientWork())
	}
	return func(k int, couplings []float32) {
		for i, w := range p.Weights {
			taps[i] = kernel.Tap{Offset: int32(i * stride), Weight: 2 * w * rows[i*stride+k]}
		}
		kernel.Accumulate(couplings, 1, rows, taps)
		p.budget.Spend(int64(len(rows) / 8))
	}
}

func (p *subproblem) addConvolution(k int, couplings []float32) {
	c, cell := p.Convolution, int(p.cells[k])
	if c == nil {
		return
	}
	here := p.PlaceOf(cell)
	first, _ := slices.BinarySearch(p.cells, int32(cell-p.Reach))
	for j := first; j < len(p.cells) && int(p.cells[j]) <= cell+p.Reach; j++ {
		there := p.PlaceOf(int(p.cells[j]))
		couplings[j] += c.Coupling(cell, c.InStencil(stated.Point{there[0] - here[0], there[1] - here[1], there[2] - here[2]}))
		p.budget.Spend(20)
	}
}

// rows has the constraints that some of the cells stand in, in the source's own units, and their numbers.
func (p *subproblem) rows() (rows []core.Constraint, numbers []int) {
	chosen := make([]bool, p.N()*min(1, len(p.Source.Rows)))
	for k := 0; k < len(p.cells) && p.Rows != nil; k++ {
		chosen[p.Variable(int(p.cells[k]))] = true
	}
	for i, sum := range p.sums() {
		source, held := p.Source.Rows[i], float64(sum*p.Rows.Units[i])
		row := core.Constraint{Lower: source.Lower - held, Upper: source.Upper - held}
		for _, t := range source.Terms {
			if chosen[t.Variable] {
				k := p.number[int32(p.Cell(t.Variable))]
				row.Terms = append(row.Terms, core.Term{Variable: k, Weight: t.Weight * float64(p.by[k])})
			}
		}
		if p.excess(i, sum) == 0 { // Rounding must not rule out the labeling as it is.
			row.Lower, row.Upper = min(row.Lower, 0), max(row.Upper, 0)
		}
		if row.Terms != nil {
			rows, numbers = append(rows, row), append(numbers, i)
		}
	}
	return rows, numbers
}
