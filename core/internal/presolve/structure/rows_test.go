package structure

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/testkit/families"
)

// Local minima seldom meet these groups: they overlap, clues keep some empty, or clashes do.
func TestRecoversGroupsThatLocalMinimaBreak(t *testing.T) {
	for seed := range uint64(4) {
		for name, m := range map[string]*families.Model{"clues": families.Puzzle(seed), "job shop": families.TimeIndexed(6, 5, seed)} {
			if !recoversCounts(t, m, seed) {
				t.Errorf("%s, seed %d: the groups were not recovered", name, seed)
			}
		}
	}
}

// A third of all pairs repel here, so cliques take in strangers. One cover in thirty is still missed.
func TestMendsTheGroupsOfADenseCover(t *testing.T) {
	const seeds, mostMissed = 24, 5
	missed := 0
	for seed := range uint64(seeds) {
		missed += bit(!recoversCounts(t, families.ExactCover(60, 200, 5, seed), seed))
	}
	if missed > mostMissed {
		t.Errorf("%d of %d covers were not recovered", missed, seeds)
	}
}

func recoversCounts(t *testing.T, m *families.Model, seed uint64) bool {
	t.Helper()
	f := families.Disguised(m.Penalised(1), 0.37, seed)
	s := Recover(view.Of(f), budget.Never)
	if s == nil {
		return false
	}
	checkDescribes(t, fmt.Sprint("seed ", seed), s, f)
	var stated []model.Row
	for _, c := range m.Stated().Constraints {
		stated = append(stated, model.RowOf(c))
	}
	return maps.Equal(countsOf(s.Rows), countsOf(stated))
}

// countsOf has how many rows there are of each size and count, but for those that are too short to tell from chance.
func countsOf(rows []model.Row) map[[2]float64]int {
	counts := map[[2]float64]int{}
	for _, row := range rows {
		if least, most := model.Reach(row.Terms); len(row.Terms) >= fewestExact {
			counts[[2]float64{most - least, min(row.Upper-least, most-row.Upper)}]++
		}
	}
	return counts
}

func TestAGroupWithoutLinearTermsAllowsAtMostOne(t *testing.T) {
	const places, holes = 8, 12
	for seed := range uint64(6) {
		f := families.Disguised(families.Build(places*holes, seed, func(b *core.Builder, _ *rand.Rand) {
			for u := range places * holes {
				b.AddLinear(u, -1)
				for v := range u {
					b.AddProduct(u, v, float64(2*bit(u/holes == v/holes || u%holes == v%holes)))
				}
			}
		}), 0.37, seed)
		s := Recover(view.Of(f), budget.Never)
		if want := (map[[2]float64]int{{holes, 1}: places, {places, 0.5}: holes}); s == nil || !maps.Equal(countsOf(s.Rows), want) {
			t.Fatalf("seed %d: got %+v, want %v", seed, s, want)
		}
		checkDescribes(t, fmt.Sprint("seed ", seed), s, f)
	}
}

func TestRecoversSquaresOnTheSameVariablesAsFactors(t *testing.T) {
	for seed := range uint64(8) {
		capacities := 2 + int(seed)
		m := families.Capacities(90, capacities, seed)
		f := families.Disguised(m.Unbalanced(1, 0.2), 0.37, seed)
		s := Recover(view.Of(f), budget.Never)
		if s == nil || len(s.Rows) != capacities {
			t.Fatalf("seed %d: got %+v, want %d rows", seed, s, capacities)
		}
		checkDescribes(t, fmt.Sprint("seed ", seed), s, f)
	}
}

// Without slack, a row's like weights pass for groups, and a weak row is met by no local minimum.
func TestRecoversUnbalancedRowsBesideGroups(t *testing.T) {
	for seed := range uint64(6) {
		for name, c := range map[string]struct {
			*families.Model
			square float64
		}{
			"jobs": {families.Jobs(40, 5, seed), 0.2}, "weak rows": {families.Jobs(40, 5, seed), 0.02}, "bins": {families.Bins(30, 6, seed), 1},
		} {
			f, label := families.Disguised(c.Unbalanced(1, c.square), 0.37, seed), fmt.Sprint(name, ", seed ", seed)
			s, want := Recover(view.Of(f), budget.Never), len(c.Stated().Constraints)
			if s == nil {
				t.Errorf("%s: nothing was found", label)
				continue
			}
			if len(s.Rows) != want || s.Objective.Ends() > 0 {
				t.Errorf("%s: got %d rows and %d pairs, want %d and none", label, len(s.Rows), s.Objective.Ends()/2, want)
			}
			checkDescribes(t, label, s, f)
		}
	}
}
