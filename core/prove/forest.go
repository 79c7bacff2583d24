package prove

import (
	"cmp"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/exact"
	"qpbf/core/internal/bound/tree"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/search"
)

// A forest has a tree for each part of a problem, the small ones first. Their values add up to that of the exact graph.
type forest struct {
	*prover
	exact *reduce.Exact
	parts []*part
	// total is the sum of the parts' bounds as they were last heard, and edges that of their sizes.
	total exact.Wide
	edges int
	work  int64
	// back leads from the parts' labelings, end to end, to one of the problem.
	back *model.Map
}

type part struct {
	*tree.Tree
	heard struct {
		bound, value exact.Wide
		nodes, work  int64
	}
}

func (f *forest) add(t *tree.Tree) {
	own := &part{Tree: t}
	f.parts, f.edges = append(f.parts, own), f.edges+1+len(t.Graph.Edges)
	f.hear(own)
}

func (f *forest) hear(p *part) {
	bound := p.Bound()
	f.total, f.nodes, f.work = f.total.Add(bound.Sub(p.heard.bound)), f.nodes+p.Nodes-p.heard.nodes, f.work+p.Work-p.heard.work
	p.heard.bound, p.heard.nodes, p.heard.work = bound, p.Nodes, p.Work
}

func (f *forest) publishBound(p *part) {
	f.hear(p)
	if p.Best == nil && p.Done() {
		f.ProveInfeasible()
		return
	}
	f.RaiseBound(f.exact.Bound(f.total))
	f.report()
}

// exchange lets the problem and the trees have the best of each other's labelings.
func (f *forest) exchange() {
	known, best := f.back.Project(f.Labeling()), core.Labeling{}
	for _, p := range f.parts {
		p.Offer(known[:p.Graph.N:p.Graph.N])
		p.heard.value, known, best = p.Value(), known[p.Graph.N:], append(best, p.Best...)
	}
	if len(best) == f.back.N() {
		if x := f.back.Expand(best); f.Problem.Energy(x) < f.Energy() {
			f.Offer(x)
		}
	}
	// The parts share the tolerance by their sizes, and leave a little for rounding.
	for _, p := range f.parts {
		p.Tolerance = f.exact.Units(0.999 * f.tolerance() * float64(1+len(p.Graph.Edges)) / float64(f.edges))
	}
}

// grow bounds every part at its root, and then searches the trees in turn.
func (f *forest) grow() error {
	defer f.wrapUp()
	f.exchange()
	f.RaiseBound(f.exact.Bound(f.total))
	left := f.edges
	for _, p := range f.parts {
		if f.over() {
			return nil
		}
		size := 1 + len(p.Graph.Edges)
		f.plant(p, f.limit.Share(min(1, 4*float64(size)/float64(left))))
		left -= size
	}
	f.wrapUp()
	// The default search gets about a tenth of the work, in runs that double.
	usual := search.DefaultWork(view.Of(f.Problem.Function))
	for effort, open := 0.25, slices.Clone(f.parts); !f.over(); {
		open = slices.DeleteFunc(open, (*part).Done)
		if len(open) == 0 {
			break
		}
		if float64(f.work) > 20*effort*float64(usual) {
			if err := f.searchFor(effort, 0.25); err != nil {
				return err
			}
			f.exchange()
			effort *= 2
		}
		f.advance(slices.MinFunc(open, func(a, b *part) int { return cmp.Compare(a.Work, b.Work) }))
	}
	return nil
}

// advance switches to solving the part outright once its tree has cost a third as much, since that way is sure to end.
func (f *forest) advance(p *part) {
	tried := p.Finish(3*p.Work, f.limit.Stopped)
	if !tried {
		p.Advance(f.limit.Stopped)
	}
	f.publish(p)
}

func (f *forest) publish(p *part) {
	if p.Value() != p.heard.value {
		f.exchange()
	}
	f.publishBound(p)
}

func (f *forest) wrapUp() {
	f.exchange()
	for _, p := range f.parts {
		f.hear(p)
	}
	if len(f.parts) > 0 {
		f.publishBound(f.parts[0])
	} else {
		f.RaiseBound(f.exact.Bound(f.total))
	}
}
