package structure

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model"
)

const (
	// Twins are sought among the next nearbyTwins in order, from at most mostTwinSeeds variables.
	nearbyTwins, mostTwinSeeds = 3, 8
	// A row's unit is its smallest weight in up to mostSlackParts.
	mostSlackParts = 10_000
	// Where no slack bit doubles another, a row's fit must be leastSlackFit.
	leastSlackFit = 0.95
)

// findSlackRows finds the squared rows that have two variables which stand in
// nothing else, as slack bits do. The couplings of such twins are multiples of
// each other, and spell out the row's weights free of the objective's noise.
func (r *recovery) findSlackRows() {
	var rows []model.Row
	for _, alike := range r.Objective.byNeighbourhood() {
		if r.stopped() {
			return
		}
		twins := r.Objective.twins(alike)
		if len(twins) < 2 {
			continue
		}
		if row := r.Objective.rowOfTwins(twins); row.Penalty > 0 && (doubling(row, twins) || r.fit(row) >= leastSlackFit) {
			if r.groups != nil && !doubling(row, twins) {
				row.Upper = r.sideOf(row)
				row.Lower = row.Upper
			}
			rows = append(rows, row)
		}
	}
	r.takeOut(rows, nil)
}

// byNeighbourhood lists the sets of variables that are neighbours of each other and of the same others.
func (q *Quadratic) byNeighbourhood() (sets [][]int32) {
	place := map[uint64]int{}
	for u := range int32(q.N()) {
		others, _ := q.Row(u)
		if len(others) < 3 {
			continue
		}
		key := random.Scatter(uint64(u))
		for _, v := range others {
			key += random.Scatter(uint64(v))
		}
		k, known := place[key]
		if !known {
			k, place[key], sets = len(sets), len(sets), append(sets, nil)
		}
		sets[k] = append(sets[k], u)
	}
	return slices.DeleteFunc(sets, func(set []int32) bool { return len(set) < 2 })
}

// twins is the largest class that it finds, among variables with the same neighbours, that are proportional to the first.
func (q *Quadratic) twins(alike []int32) (largest []int32) {
	// Twins have the same ratio between their couplings to any two others, so sorting brings them together.
	others, _ := q.Row(alike[0])
	p, s := others[0], others[len(others)/2]
	ratio := make(map[int32]float64, len(alike))
	for _, u := range alike {
		ratio[u] = q.at(u, p) / q.at(u, s)
	}
	slices.SortStableFunc(alike, func(u, v int32) int { return cmp.Compare(ratio[u], ratio[v]) })
	seeds := 0
	for k, u := range alike {
		candidates := alike[k+1 : min(len(alike), k+1+nearbyTwins)]
		if u == p || u == s {
			candidates = alike
		}
		if slices.Contains(largest, u) || !slices.ContainsFunc(candidates, func(v int32) bool { return v != u && q.proportion(u, v) != 0 }) {
			continue
		}
		class := slices.DeleteFunc(slices.Clone(alike), func(v int32) bool { return v == u || q.proportion(u, v) == 0 })
		class = slices.Insert(class, 0, u)
		if len(class) > len(largest) {
			largest = class
		}
		seeds++
		if seeds == mostTwinSeeds || 2*len(largest) > len(alike) {
			break
		}
	}
	return largest
}

// proportion is the weight of t over that of s if the two could stand in one square and nothing else, or else 0.
func (q *Quadratic) proportion(s, t int32) (ratio float64) {
	ownOthers, own := q.Row(s)
	theirOthers, theirs := q.Row(t)
	if len(own) != len(theirs) {
		return 0
	}
	j := 0
	for i, v := range ownOthers {
		if v == t {
			continue
		}
		if theirOthers[j] == s {
			j++
		}
		if ratio == 0 {
			ratio = theirs[j] / own[i]
		}
		if theirOthers[j] != v || !near(theirs[j], ratio*own[i], 1e-6) {
			return 0
		}
		j++
	}
	if model.Negative(ratio) != model.Negative(q.at(s, t)) {
		return 0 // The square would be subtracted.
	}
	return ratio
}

func (q *Quadratic) rowOfTwins(twins []int32) model.Row {
	s, t := twins[0], twins[1]
	others, couplings := q.Row(s)
	row := model.Row{Constraint: core.Constraint{Terms: []core.Term{{Variable: int(s), Weight: q.at(s, t) / q.proportion(s, t)}}}}
	for k, v := range others {
		row.Terms = append(row.Terms, core.Term{Variable: int(v), Weight: couplings[k]})
	}
	integer := makeInteger(row.Terms)
	weight := make(map[int32]float64, len(row.Terms))
	for _, term := range row.Terms {
		weight[int32(term.Variable)] = term.Weight
	}
	// Under a very strong penalty, some that pass for twins have a pair in the objective.
	var penalties []float64
	for k, u := range twins {
		v := twins[(k+1+len(twins)/3)%len(twins)]
		penalties = append(penalties, q.at(u, v)/(2*weight[u]*weight[v]))
	}
	row.Penalty = median(penalties)
	// A twin's linear term is penalty·a·(a - 2·side), and its cost. Slack has no cost, so its sides agree.
	var sides []float64
	for _, u := range twins {
		sides = append(sides, (weight[u]-q.Linear[u]/(row.Penalty*weight[u]))/2)
	}
	row.Upper = commonest(sides)
	switch half := math.Floor(row.Upper) + 0.5; {
	case !integer:
		row.Tolerance = 0.5
	case math.Abs(row.Upper-half) < 1e-3:
		row.Upper = half // The penalty d·(d-1) frees two sums, and saves a slack bit.
	default:
		row.Upper = math.Round(row.Upper)
	}
	row.Lower = row.Upper
	return row
}

// makeInteger divides the weights by their greatest common divisor, and reports
// whether there is one. Otherwise it makes the smallest 1.
func makeInteger(terms []core.Term) bool {
	smallest := math.Inf(1)
	for _, t := range terms {
		smallest = min(smallest, math.Abs(t.Weight))
	}
	for k := range terms {
		terms[k].Weight /= smallest
	}
	for parts := 1.0; parts <= mostSlackParts; parts++ {
		if !slices.ContainsFunc(terms, func(t core.Term) bool { return math.Abs(math.Remainder(t.Weight*parts, 1)) > 1e-3 }) {
			for k, t := range terms {
				terms[k].Weight = math.Round(t.Weight * parts)
			}
			return true
		}
	}
	return false
}

// doubling reports whether one twin weighs twice another, as the bits of a number do.
func doubling(row model.Row, twins []int32) bool {
	sizes := map[float64]bool{}
	isTwin := make(map[int]bool, len(twins))
	for _, u := range twins {
		isTwin[int(u)] = true
	}
	for _, t := range row.Terms {
		if isTwin[t.Variable] {
			sizes[math.Abs(t.Weight)] = true
		}
	}
	return sizes[2] && (sizes[1] || sizes[4])
}
