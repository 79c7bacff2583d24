package bound

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/bound/tree"
	"qpbf/core/internal/exact/elimination"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
	"qpbf/core/internal/presolve"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/presolve/structure"
	"qpbf/internal/exact"
)

// decompose reduces a problem without constraints, and gives each block of the rest a tree. It is nil if no rest is left.
func (p *prover) decompose() (*decomposition, error) {
	free, err := p.Free()
	if err == nil {
		err = free.Build(p.Budget)
	}
	if err != nil {
		return nil, err
	}
	optional := p.Budget.Share(presolve.ShareOfTime).Allowing(presolve.DefaultWork(free.Graph))
	if p.presolve {
		reducer := presolve.New(p.Run, free, optional.Left()/4)
		if err := reducer.Shrink(); err != nil {
			return nil, err
		}
		if free = reducer.Free; p.Optimal() {
			return nil, nil
		}
	}
	d := &decomposition{prover: p}
	// Elimination would blur the rows.
	if found := structure.Recover(free.Graph, optional.Stopped); found != nil && slices.ContainsFunc(found.Rows, squared) {
		if d.exact, err = free.Exact(p.Stopped); err != nil {
			return nil, err
		}
		rows := penalisedRows(found, d.exact)
		p.Logf("%d squared rows enter the bounds", len(rows))
		d.addAsOnePart(d.exact.Graph, model.Identity(d.exact.N()), rows, nil)
		return d, nil
	}
	if p.presolve {
		d.exact, err = free.Eliminated(optional, p.Stopped)
	} else {
		d.exact, err = free.Exact(p.Stopped)
	}
	if err != nil {
		return nil, err
	}
	return d, d.addBlocks(optional.Stopped)
}

// addBlocks looks for small separators until stopped reports true. It returns [budget.ErrSpent] if the run was stopped.
func (d *decomposition) addBlocks(stopped func() bool) error {
	g := d.exact.Graph
	d.back = d.exact.Map
	var pieces *elimination.Elimination
	if d.presolve && g.N <= mostNodesToSeparate {
		pieces = elimination.Separate(g, stopped)
	}
	if pieces != nil {
		d.Logf("small separators cut off %d of %d nodes", g.N-pieces.Rest.N, g.N)
		g, d.back = pieces.Rest, d.back.Then(pieces.Map)
	}
	blocks, finished := g.Blocks(d.Stopped)
	if !finished {
		return budget.ErrSpent
	}
	over := budget.Paced(d.Stopped)
	slices.SortStableFunc(blocks, func(a, b signed.Block) int { return cmp.Compare(len(a.Edges), len(b.Edges)) })
	d.total = g.Constant
	for _, block := range blocks {
		if over(1000 + 50*len(block.Edges)) {
			return budget.ErrSpent
		}
		d.add(tree.New(block.Graph, nil, nil, d.Config))
	}
	d.back = d.back.Then(signed.Join(g.N, blocks))
	return nil
}

// addAsOnePart makes one tree for a contraction of the exact graph.
func (d *decomposition) addAsOnePart(g *signed.Graph, into model.Substitution, rows []tree.SpinRow, restrictions tree.Restrictions) {
	d.add(tree.New(g, rows, restrictions, d.Config))
	d.back = d.exact.Then(model.Substituting(into, g.N))
}

// squared reports whether a recovered row is an equation in integers, or one whose side lies halfway between two.
func squared(row model.Row) bool {
	integer := func(value float64) bool { return value == math.Round(value) && math.Abs(value) < 0x1p30 }
	return row.Lower == row.Upper && integer(2*row.Upper) && !slices.ContainsFunc(row.Terms, func(t core.Term) bool { return !integer(t.Weight) })
}

// penalisedRows need not be right. Whatever they take out of the function, the trees take out exactly.
func penalisedRows(found *structure.Structure, e *reduce.Exact) (rows []tree.SpinRow) {
	var size float64
	for _, given := range found.Rows {
		if !squared(given) {
			continue
		}
		// The weights stay as they are, since the penalty goes with them.
		row := model.IntegerRow{Possible: model.Range{Lower: int64(math.Floor(given.Upper)), Upper: int64(math.Ceil(given.Upper))}}
		length := math.Abs(2*given.Upper) + 1
		for _, t := range given.Terms {
			row.Terms, length = append(row.Terms, model.Term{Variable: t.Variable, Weight: int64(t.Weight)}), length+2*math.Abs(t.Weight)
		}
		penalty := e.Units(given.Penalty / 4)
		if own := penalty.Float() * length * length; (exact.Wide{}).Less(penalty) && size+own < 0x1p123 {
			rows, size = append(rows, tree.SpinForm(row, penalty)), size+own
		}
	}
	return rows
}
