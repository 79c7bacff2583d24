package implicit

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/implicit/grid"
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
	number  map[int32]int
	builder *core.Builder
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
	f, err := p.builder.Build()
	if err != nil {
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

// listTerms gives the builder what the steps cost without the multipliers, and reports whether it finished.
func (p *subproblem) listTerms() bool {
	p.builder = core.NewBuilder(len(p.cells))
	couplings, addMatrix := make([]float64, len(p.cells)), p.matrixCouplings()
	for k, cell := range p.cells {
		p.builder.AddLinear(k, float64(p.CostOf(int(cell), p.by[k]))-float64(float64(p.by[k])*p.price(int(cell))))
		clear(couplings)
		addMatrix(k, couplings)
		p.addConvolution(k, couplings)
		for j, w := range couplings {
			couplings[j] = w * float64(p.by[k]*p.by[j])
		}
		for arc := range p.Arcs(int(cell)) {
			if j := p.number[int32(arc.Other)]; j > k {
				couplings[j] += float64(p.Interaction(arc, p.choices(k), p.choices(j)))
			}
		}
		for j := k + 1; j < len(couplings); j++ {
			p.builder.AddProduct(k, j, couplings[j])
		}
		if p.budget.Spend(int64(len(p.cells)) * 4); p.budget.Poll() {
			return false
		}
	}
	return true
}

func (p *subproblem) choices(k int) grid.Step {
	label := p.X[p.cells[k]]
	return grid.Step{From: int(label), To: int(label + p.by[k])}
}

// matrixCouplings adds those of a cell with the cells after it. It must be called for each cell in turn.
func (p *subproblem) matrixCouplings() func(k int, couplings []float64) {
	if p.Squares == nil {
		return func(int, []float64) {}
	}
	var room []grid.Entry
	rows := map[int32][]grid.Entry{}
	for k, cell := range p.cells {
		for _, e := range p.Squares.Column(int(cell), &room) {
			rows[e.Offset] = append(rows[e.Offset], grid.Entry{Offset: int32(k), Weight: e.Weight})
		}
	}
	return func(k int, couplings []float64) {
		for _, own := range p.Squares.Column(int(p.cells[k]), &room) {
			later, factor := rows[own.Offset][1:], 2*float64(p.Weights[own.Offset])*float64(own.Weight)
			for _, e := range later {
				couplings[e.Offset] += float64(factor * float64(e.Weight))
			}
			rows[own.Offset] = later
			p.budget.Spend(int64(30 + len(later)))
		}
	}
}

func (p *subproblem) addConvolution(k int, couplings []float64) {
	cell := int(p.cells[k])
	here := p.PlaceOf(cell)
	for j := k + 1; p.Convolution != nil && j < len(p.cells) && int(p.cells[j]) <= cell+p.Reach; j++ {
		there := p.PlaceOf(int(p.cells[j]))
		couplings[j] += float64(p.Convolution.Coupling(cell, p.Convolution.InStencil(stated.Point{there[0] - here[0], there[1] - here[1], there[2] - here[2]})))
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
