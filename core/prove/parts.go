package prove

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/exact"
	"qpbf/core/internal/bound/tree"
	"qpbf/core/internal/exact/elimination"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
	"qpbf/core/internal/presolve"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/presolve/structure"
)

// takeApart reduces a problem without constraints, and gives each block of the rest a tree.
func (p *prover) takeApart() (*forest, error) {
	free, err := p.Free()
	if err == nil {
		err = free.Build(p.Budget)
	}
	if err != nil {
		return nil, err
	}
	optional := p.Budget.Share(presolve.ShareOfTime).Allowing(presolve.DefaultWork(free.Graph))
	if p.reduce {
		reducer := presolve.New(p.Run, free, optional.Left()/4)
		if err := reducer.Shrink(); err != nil {
			return nil, err
		}
		free = reducer.Free
	}
	f := &forest{prover: p}
	// Elimination would blur the rows.
	if found := structure.Recover(free.Graph, optional.Stopped); found != nil && slices.ContainsFunc(found.Rows, squared) {
		if f.exact, err = free.Exact(p.Stopped); err != nil {
			return nil, err
		}
		rows := penalisedRows(found, f.exact)
		p.Logf("%d squared rows enter the bounds", len(rows))
		f.plantWhole(f.exact.Graph, model.Identity(f.exact.N()), rows, nil)
		return f, nil
	}
	if p.reduce {
		f.exact, err = free.Eliminated(optional, p.Stopped)
	} else {
		f.exact, err = free.Exact(p.Stopped)
	}
	if err != nil {
		return nil, err
	}
	f.plantBlocks(optional.Stopped)
	return f, nil
}

func (f *forest) plantBlocks(stopped func() bool) {
	const mostNodes = 1 << 18
	g := f.exact.Graph
	f.back = f.exact.Map
	var pieces *elimination.Elimination
	if f.reduce && g.N <= mostNodes {
		pieces = elimination.Separate(g, stopped)
	}
	if pieces != nil {
		f.Logf("small separators cut off %d of %d nodes", g.N-pieces.Rest.N, g.N)
		g, f.back = pieces.Rest, f.back.Then(pieces.Map)
	}
	blocks := g.Blocks()
	slices.SortStableFunc(blocks, func(a, b signed.Block) int { return cmp.Compare(len(a.Edges), len(b.Edges)) })
	f.total = g.Constant
	for _, block := range blocks {
		f.add(tree.New(block.Graph, nil, nil, f.Config))
	}
	f.back = f.back.Then(signed.Join(g.N, blocks))
}

// plantWhole makes one tree for a contraction of the exact graph.
func (f *forest) plantWhole(g *signed.Graph, into model.Substitution, rows []tree.Row, restrictions tree.Restrictions) {
	f.add(tree.New(g, rows, restrictions, f.Config))
	f.back = f.exact.Then(model.Substituting(into, g.N))
}

// squared reports whether a recovered row is an equation in whole numbers, or one whose side lies halfway between two.
func squared(row model.Row) bool {
	whole := func(value float64) bool { return value == math.Round(value) && math.Abs(value) < 0x1p30 }
	return row.Lower == row.Upper && whole(2*row.Upper) && !slices.ContainsFunc(row.Terms, func(t core.Term) bool { return !whole(t.Weight) })
}

// penalisedRows need not be right. Whatever they take out of the function, the trees take out exactly.
func penalisedRows(found *structure.Structure, e *reduce.Exact) (rows []tree.Row) {
	var size float64
	for _, given := range found.Rows {
		if !squared(given) {
			continue
		}
		row, reference := tree.Row{Penalty: e.Units(given.Penalty / 4)}, -int64(2*given.Upper)
		row.Radius = reference & 1
		length := math.Abs(2*given.Upper) + 1
		for _, t := range given.Terms {
			row.Terms = append(row.Terms, signed.Term{Node: int32(t.Variable + 1), Weight: -int64(t.Weight)})
			reference, length = reference+int64(t.Weight), length+2*math.Abs(t.Weight)
		}
		row.Terms = append(row.Terms, signed.Term{Node: 0, Weight: reference})
		if own := row.Penalty.Float() * length * length; (exact.Wide{}).Less(row.Penalty) && size+own < 0x1p123 {
			rows, size = append(rows, row), size+own
		}
	}
	return rows
}
