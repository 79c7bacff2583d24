package stated

import (
	"cmp"
	"errors"
	"fmt"
	"iter"

	"qpbf/internal/numbers"
)

// Neighbours are costs of the labels of two variables on a grid, which are a step apart or the ends of an edge.
type Neighbours struct {
	// Table is multiplied by a pair's weight. +Inf forbids two labels wherever that is not 0.
	Table PairTable
	// Offsets has the steps end to end. OffsetWeights has one weight for each, or one for each step and first variable.
	Offsets       []int32
	OffsetWeights numbers.List
	// Edges has the two ends of each. They have either a weight each or a table each.
	Edges                   []int32
	EdgeWeights, EdgeTables numbers.List
	onGrid
	tableSummary numbers.Summary
}

// An Offset joins each variable to the one that is a step away.
type Offset struct {
	Step Point
	// Weights has one for all pairs, or one for each first variable.
	Weights numbers.List
}

// Weight is that of the pair that starts at u.
func (o Offset) Weight(u int) float64 { return o.Weights.At(min(u, o.Weights.Len()-1)) }

// Steps yields the offsets at which there is some pair.
func (t *Neighbours) Steps() iter.Seq[Offset] {
	return func(yield func(Offset) bool) {
		count := len(t.Offsets) / max(1, t.grid.Axes)
		for k := range count {
			each := t.OffsetWeights.Len() / count
			o := Offset{pointOf(t.Offsets[k*t.grid.Axes:][:t.grid.Axes], 0), t.OffsetWeights.Slice(k*each, (k+1)*each)}
			if t.grid.overlapSize(o.Step) > 0 && !yield(o) {
				return
			}
		}
	}
}

// Edge has the ends of the k-th edge, and a weight and a table whose product is its cost.
// It allocates a table of the edge's own, unless those are held as float64.
func (t *Neighbours) Edge(k int) (u, v int, weight float64, costs PairTable) {
	u, v = int(t.Edges[2*k]), int(t.Edges[2*k+1])
	if t.EdgeTables.Absent() {
		return u, v, t.EdgeWeights.At(k), t.Table
	}
	size := t.grid.Labels * t.grid.Labels
	return u, v, 1, numbers.As[float64](t.EdgeTables.Slice(k*size, (k+1)*size))
}

func (t *Neighbours) kind() string { return "neighbours" }

func (t *Neighbours) fields() []field {
	return []field{
		{"table", (*[]float64)(&t.Table)}, {"offsets", &t.Offsets}, {"offset_weights", &t.OffsetWeights},
		{"edges", &t.Edges}, {"edge_weights", &t.EdgeWeights}, {"edge_tables", &t.EdgeTables},
	}
}

func (t *Neighbours) check(d *domains) error {
	if err := t.bind(d, t.listAll); err != nil {
		return err
	}
	entries, steps, edges := float64(t.grid.Labels)*float64(t.grid.Labels), float64(len(t.Offsets)/t.grid.Axes), float64(len(t.Edges)/2)
	if len(t.Offsets)%t.grid.Axes != 0 || len(t.Edges)%2 != 0 {
		return errLengths
	}
	if float64(t.OffsetWeights.Len()) != steps {
		steps *= float64(d.n)
	}
	own := float64(mark(!t.EdgeTables.Absent()))
	table := numbers.Of(t.Table)
	t.tableSummary = table.Summary()
	if err := cmp.Or(
		checkList("table", table, float64(mark(t.Table != nil))*entries, largestFactor, true),
		checkList("offset_weights", t.OffsetWeights, steps, largestFactor, false),
		checkIndices("edges", t.Edges, d.n),
		checkList("edge_weights", t.EdgeWeights, (1-own)*edges, largestFactor, false),
		checkList("edge_tables", t.EdgeTables, own*edges*entries, largestWeight, true),
	); err != nil {
		return err
	}
	if t.tableSummary.Infinite && min(t.OffsetWeights.Summary().Least, t.EdgeWeights.Summary().Least) < 0 {
		return fmt.Errorf("the array %q holds +Inf, %w", "table", errNegativeInfinity)
	}
	return nil
}

var errNegativeInfinity = errors.New("which a negative weight would make -Inf")

func (t *Neighbours) listAll(out listing) {
	add := t.Table.scaled(t.grid.Labels, out)
	for o := range t.Steps() {
		for from, to := range t.grid.Overlap(o.Step) {
			for u := from; u < to; u++ {
				add(u, u+t.grid.Index(o.Step), o.Weight(u))
			}
		}
	}
	for k := range len(t.Edges) / 2 {
		if u, v, w, costs := t.Edge(k); t.EdgeTables.Absent() {
			add(u, v, w)
		} else {
			out.table(costs, int32(u), int32(v))
		}
	}
}

func (t *Neighbours) count(l *lowering) {
	uses := float64(t.EdgeWeights.Len())
	for o := range t.Steps() {
		uses += t.grid.overlapSize(o.Step)
	}
	if t.Table.count(l, t.grid.Labels, uses); t.grid.Labels > 2 {
		l.size.Pairs += float64(t.EdgeTables.Len())
	} else {
		l.size.Pairs += float64(t.EdgeTables.Len() / 4)
	}
}
