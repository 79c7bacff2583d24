package stated

import (
	"slices"

	"qpbf/core"
)

const (
	// Squares that join up to fewPairs pairs are listed, since the search on pairs has more moves, and can end with a proof.
	fewPairs = 1 << 16
	// It is far better at meeting more than fewRows constraints, and then gets more.
	fewRows, fewPairsBesideRows = 8, 1 << 23
	// Gaussians are listed up to fewGaussianPairs, since that keeps their kernels exact.
	fewGaussianPairs = 1 << 20
	// So is a matrix that makes no more than so many products for each of its entries.
	fewProducts = 4
	// Neighbours are cut on their grid from more than fewNeighbours pairs. Below that, listing them takes no time.
	fewNeighbours = 1 << 12
	// Listing is quick up to so many products of two entries.
	mostProducts = 1 << 27
)

// A GridModel is a model that has only terms on a grid, for a method that works on them as they are. It must not be changed.
type GridModel struct {
	Grid
	// Each kind of term may be empty, but is not nil.
	Unaries    *Unaries
	Neighbours *Neighbours
	Squares    *Squares
	Gaussians  *Gaussians
	// Sign multiplies the terms, but what they forbid stays forbidden.
	Sign float64
	Rows []core.Constraint
	// Observed has the variables with evidence, and Evidence their labels.
	Observed []int32
	Evidence []float64
}

// OnGrid is nil unless the model is a [GridModel].
func (m *Model) OnGrid() *GridModel {
	if m.shape == nil || m.Function != nil || m.RowProducts.Len()+m.RowPairs.Len() > 0 || len(m.RowConstants.rows) > 0 {
		return nil
	}
	empty := onGrid{grid: m.grid()}
	g := &GridModel{
		Grid: empty.grid, Unaries: &Unaries{onGrid: empty}, Neighbours: &Neighbours{onGrid: empty}, Squares: &Squares{onGrid: empty}, Gaussians: &Gaussians{onGrid: empty},
		Sign: float64(1 - 2*len(m.negated)), Rows: m.Rows, Observed: m.evidence.variables, Evidence: m.evidence.values,
	}
	for _, t := range m.terms {
		switch t := t.(type) {
		case *Unaries:
			g.Unaries = t
		case *Neighbours:
			g.Neighbours = t
		case *Squares:
			g.Squares = t
		case *Gaussians:
			g.Gaussians = t
		default:
			return nil
		}
	}
	return g
}

// Implicit reports whether the problem is a model that is better searched and scored as it is. It is [Pairwise] and large, or on a grid:
// its dense terms have far more pairs than numbers, or it is [GridModel.Sparse]. So is either kind if its lowering would pass the limits.
// It is false once the problem is lowered.
func Implicit(p *core.Problem) bool {
	m := Of(p)
	// What a stage has proven of the listed kernels must not give way to an estimate.
	if m == nil || m.Approximate() && m.HasClaims() {
		return false
	}
	if w := m.pairwise(); w != nil {
		return w.Large() || !m.Fits()
	}
	g := m.OnGrid()
	return g != nil && g.N() > 0 && g.Labels > 1 && (g.dense() || g.Sparse() && !m.HasClaims() || !m.Fits())
}

// Fits reports whether the model's lowering would keep the limits.
func (m *Model) Fits() bool { return m.count(newEncoding(&m.domains), true) == nil }

func (g *GridModel) dense() bool {
	bits, products := g.bits(), g.Squares.products()
	compact := len(g.Squares.Kernel) > 1 || products*bits*bits > fewProducts*float64(len(g.Squares.Entries))
	most := float64(fewPairs)
	if len(g.Rows) > fewRows {
		most = fewPairsBesideRows
	}
	return g.Gaussians.tooManyToList() || compact && (g.Squares.pairs()*bits*bits > most || products > mostProducts)
}

func (g *GridModel) hasDenseTerms() bool {
	return g.Squares.Kernel != nil || len(g.Squares.Targets)+len(g.Gaussians.Weights) > 0
}

// Sparse reports whether the model has two labels, many pairs of neighbours of which it forbids none, no dense term and few constraints.
func (g *GridModel) Sparse() bool {
	return g.Labels == 2 && !g.hasDenseTerms() && len(g.Rows) <= fewRows && g.Pairs() > fewNeighbours &&
		!slices.ContainsFunc(g.Neighbours.Table, forbids) && !g.Neighbours.EdgeTables.Summary().Infinite
}

// Small reports whether its bits have at most so many pairs, and listing those is quick.
func (g *GridModel) Small(pairs float64) bool {
	return g.Pairs()*float64(g.Labels*g.Labels/4) <= pairs && g.Squares.products() <= mostProducts
}

// Pairs counts the pairs of variables that the terms join. A pair that two kinds of term join counts twice,
// up to the number of all pairs, and those of a large sparse matrix are estimated.
func (g *GridModel) Pairs() float64 {
	count := g.Squares.pairs() + g.Gaussians.pairs() + float64(len(g.Neighbours.Edges)/2)
	for o := range g.Neighbours.Steps() {
		count += g.overlapSize(o.Step)
	}
	return min(count, float64(g.N())*float64(g.N()-1)/2)
}

// Approximate reports whether [Model.Energy] is an estimate, which it is for Gaussian kernels on many variables.
func (m *Model) Approximate() bool {
	g := m.OnGrid()
	return g != nil && g.Gaussians.estimated()
}

// HasClaims reports whether a stage has lowered the model, and has found what only holds of those bits.
func (m *Model) HasClaims() bool { return !m.claims.empty() }

// mostPriorPairs is the most that a prior which is listed may have.
const mostPriorPairs = 64e6

// ListedPrior reports whether the problem is a learned prior that releases without arrays made as a list of
// pairs. Scripts rely on what they get for it: the paper's measures in a report, and the matrix Q as npy.
func ListedPrior(p *core.Problem) bool {
	n := float64(Variables(p))
	return p.Source.Tags["prior"] == "paper" && n*(n-1)/2 <= mostPriorPairs
}
