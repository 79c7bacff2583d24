package bound

import (
	"cmp"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/bound/tree"
	"qpbf/core/internal/model"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/internal/exact"
)

// A decomposition has a tree for each part of a problem, the small ones first. Their values add up to that of the exact graph.
type decomposition struct {
	*prover
	exact *reduce.Exact
	parts []*part
	// total is the sum of the parts' bounds as they were last tallied, and edges that of their sizes.
	total exact.Wide
	edges int
	work  int64
	// back leads from the parts' labelings, end to end, to one of the problem.
	back *model.Map
	// constraints is nil unless the problem has some, and so is one part.
	constraints *constraints
}

// A part is a tree, and what the totals have of it.
type part struct {
	*tree.Tree
	tallied struct {
		bound, value exact.Wide
		nodes, work  int64
	}
}

func (d *decomposition) add(t *tree.Tree) {
	own := &part{Tree: t}
	d.parts, d.edges = append(d.parts, own), d.edges+1+len(t.Graph.Edges)
	d.tally(own)
}

func (d *decomposition) tally(p *part) {
	bound := p.Bound()
	d.total, d.nodes, d.work = d.total.Add(bound.Sub(p.tallied.bound)), d.nodes+p.Nodes-p.tallied.nodes, d.work+p.Work-p.tallied.work
	p.tallied.bound, p.tallied.nodes, p.tallied.work = bound, p.Nodes, p.Work
}

func (d *decomposition) publishBound(p *part) {
	d.tally(p)
	if p.Best == nil && p.Done() {
		d.ProveInfeasible()
		return
	}
	d.RaiseBound(d.exact.Bound(d.total))
	d.report()
}

// shareIncumbents lets the problem and the trees have the best of each other's labelings.
func (d *decomposition) shareIncumbents() {
	known, best := d.back.Project(d.Labeling()), core.Labeling{}
	for _, p := range d.parts {
		p.Offer(known[:p.Graph.N:p.Graph.N])
		p.tallied.value, known, best = p.Value(), known[p.Graph.N:], append(best, p.Best...)
	}
	if len(best) == d.back.N() {
		if x := d.back.Expand(best); d.Problem.Energy(x) < d.Energy() {
			d.Offer(x)
		}
	}
	// The parts share the tolerance by their sizes, and leave a little for rounding.
	for _, p := range d.parts {
		p.Tolerance = d.exact.Units(0.999 * d.tolerance() * float64(1+len(p.Graph.Edges)) / float64(d.edges))
	}
}

// branchAndBound bounds every part at its root, and then searches the trees in turn.
func (d *decomposition) branchAndBound() error {
	defer d.publishAll()
	d.shareIncumbents()
	d.RaiseBound(d.exact.Bound(d.total))
	left := d.edges
	for _, p := range d.parts {
		if d.over() {
			return nil
		}
		size := 1 + len(p.Graph.Edges)
		d.solveRoot(p, d.limit.Share(min(1, rootShareFactor*float64(size)/float64(left))))
		left -= size
	}
	d.publishAll()
	for effort, open := secondEffort, slices.Clone(d.parts); !d.over(); {
		open = slices.DeleteFunc(open, (*part).Done)
		if len(open) == 0 {
			break
		}
		if h := d.options.Heuristic; h != nil && float64(d.work) > heuristicPeriod*effort*float64(h.Work) {
			if err := d.runHeuristic(effort); err != nil {
				return err
			}
			d.shareIncumbents()
			effort *= 2
		}
		d.advance(slices.MinFunc(open, func(a, b *part) int { return cmp.Compare(a.Work, b.Work) }))
	}
	return nil
}

// advance switches to solving the part outright once its tree has cost a good share of that, since that way is sure to end.
func (d *decomposition) advance(p *part) {
	tried := p.SolveOutright(outrightFactor*p.Work, d.limit)
	if !tried {
		p.Advance(d.limit)
	}
	d.publish(p)
}

func (d *decomposition) publish(p *part) {
	if p.Value() != p.tallied.value {
		d.shareIncumbents()
	}
	d.publishBound(p)
}

func (d *decomposition) publishAll() {
	d.shareIncumbents()
	for _, p := range d.parts {
		d.tally(p)
	}
	if len(d.parts) > 0 {
		d.publishBound(d.parts[0])
	} else {
		d.RaiseBound(d.exact.Bound(d.total))
	}
}
