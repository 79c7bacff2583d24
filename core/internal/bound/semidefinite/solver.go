package semidefinite

import (
	"math"
	"slices"
	"sync"
	"unsafe"

	"qpbf/core/internal/base/cholesky"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/bound/tree"
	"qpbf/core/internal/model/signed"
	"qpbf/core/internal/search/annealing"
	"qpbf/internal/exact"
)

// A solver works on one job. In spins s, and in multiples of unit, the objective is
//
//	offset + Σ coupling·s[u]·s[v]
//
// over ordered pairs.
type solver struct {
	*Relaxation
	*workspace
	job    *tree.Job
	graph  *signed.Graph
	rows   []tree.SpinRow
	n      int
	offset float64
	// rowConstraints has the rows, each divided by its entry in rowScales.
	rowConstraints constraintList
	rowScales      []float64
	// weight is how strongly each node is coupled, beside a mean of 1.
	weight []float32
	// bound is the best so far, and duals has the multipliers of the rows that gave it.
	bound exact.Wide
	duals []tree.Multiplier
	certifier
}

// A workspace has the buffers that one job hands on to the next.
type workspace struct {
	// ends and couplings list the neighbours of each node.
	ends      []int32
	couplings []kernel.Link
	descender
	separator
	matrix cholesky.Matrix
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func newVectors(n int) []kernel.Vector {
	return unsafe.Slice((*kernel.Vector)(annealing.Allocate[float32](n*kernel.Rank)), n)
}

// resized has n vectors of any content.
func resized(vectors []kernel.Vector, n int) []kernel.Vector {
	if n > cap(vectors) {
		return newVectors(n)
	}
	return vectors[:n]
}

func newSolver(r *Relaxation, job *tree.Job) *solver {
	s := &solver{Relaxation: r, workspace: workspaces.Get().(*workspace), job: job, graph: job.Graph, rows: job.Rows, n: job.Graph.N}
	s.bound, _ = job.Graph.Range()
	s.duals = make([]tree.Multiplier, len(s.rows))
	s.layOutCouplings()
	s.layOutRows()
	s.resize(s.n)
	s.normalise(s.vectors)
	job.Spend(int64(30*len(s.graph.Edges) + 150*len(s.cliques.constraints) + 100*s.n))
	return s
}

func (s *solver) release() {
	if s.n <= largestKept {
		workspaces.Put(s.workspace)
	}
}

// layOutCouplings picks the unit in which a typical node's couplings have a length of about 1.
func (s *solver) layOutCouplings() {
	squares, next := make([]float64, s.n), make([]int32, s.n)
	for _, e := range s.graph.Edges {
		if w := e.Weight.Float() / 4; w != 0 {
			squares[e.U], squares[e.V] = squares[e.U]+float64(w*w), squares[e.V]+float64(w*w)
			next[e.U]++
			next[e.V]++
		}
	}
	var mean float64
	var end int32
	s.ends = s.ends[:0]
	for u, degree := range next {
		next[u], end = end, end+degree+degree%2
		s.ends, mean = append(s.ends, end), mean+math.Sqrt(squares[u])/float64(s.n)
	}
	if mean == 0 {
		mean = s.job.Step.Float()
	}
	s.rescale(mean)
	s.couplings = slices.Grow(s.couplings[:0], int(end))[:end]
	clear(s.couplings)
	for _, e := range s.graph.Edges {
		if w := e.Weight.Float() / mean; w != 0 {
			s.couplings[next[e.U]], s.couplings[next[e.V]] = kernel.Link{Node: e.V, Weight: float32(-w / 4)}, kernel.Link{Node: e.U, Weight: float32(-w / 4)}
			next[e.U]++
			next[e.V]++
			s.offset += w / 2
		}
	}
	s.weight = make([]float32, s.n)
	for u := range s.weight {
		s.weight[u] = float32((math.Sqrt(squares[u])/mean + 0.1) / 1.1)
	}
}

func (s *solver) rescale(unit float64) {
	ratio := float32(min(s.unit/unit, 1e3))
	for k := range s.cliques.constraints {
		s.cliques.constraints[k].Multiplier *= ratio
	}
	for k := range s.rowMultipliers {
		s.rowMultipliers[k] *= ratio
	}
	s.unit = unit
}

// layOutRows scales each row so that its weights, but for the largest, have a length of 1.
func (s *solver) layOutRows() {
	var links []kernel.Link
	for k, row := range s.rows {
		var squares, largest float64
		for _, t := range row.Terms {
			square := float64(float64(t.Weight) * float64(t.Weight))
			squares, largest = squares+min(square, largest), max(square, largest)
		}
		scale := math.Sqrt(max(1, squares, largest/64))
		links = append(links[:0], kernel.Link{}) // A row may have no terms left.
		for _, t := range row.Terms {
			links = append(links, kernel.Link{Node: int32(t.Variable), Weight: float32(float64(t.Weight) / scale)})
		}
		radius, most := float64(row.Radius)/scale, float64(mostRowMultiplier)
		if !row.Penalty.IsZero() {
			most = min(most, row.Penalty.Float()/s.unit*scale*scale)
		}
		s.rowScales = append(s.rowScales, scale)
		s.rowConstraints.add(kernel.NormConstraint{
			Side: float32(radius * radius), Multiplier: s.rowMultipliers[k], Least: -float32(most),
			Penalty: float32(1 / (rowPenaltyFloor + float64(radius*radius))),
		}, links)
	}
}

// estimate is the Lagrangian at the vectors and the multipliers, in the graph's units. It proves nothing.
func (s *solver) estimate() float64 {
	sum := s.offset
	for _, along := range s.along {
		sum += float64(along)
	}
	for _, list := range [2]*constraintList{&s.cliques, &s.rowConstraints} {
		for k := range list.constraints {
			sum += float64(float64(list.constraints[k].Updated) * float64(list.constraints[k].Side))
		}
	}
	return sum * s.unit
}

// target is the job's, without the graph's constant.
func (s *solver) target() float64 { return s.job.Target().Sub(s.graph.Constant).Float() }

// proven is the bound, without the graph's constant.
func (s *solver) proven() float64 { return s.bound.Sub(s.graph.Constant).Float() }

// updateMultipliers is the outer step of the method of multipliers.
func (s *solver) updateMultipliers() {
	for _, list := range [2]*constraintList{&s.cliques, &s.rowConstraints} {
		for k := range list.constraints {
			list.constraints[k].Multiplier = list.constraints[k].Updated
		}
	}
	for k := range s.rowMultipliers {
		s.rowMultipliers[k] = s.rowConstraints.constraints[k].Updated
	}
}
