package semidefinite

import (
	"iter"
	"math"

	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
)

// A constraintList has inequalities on the squared lengths of sums of vectors, as the kernel takes them.
type constraintList struct {
	constraints []kernel.NormConstraint
	links       []kernel.Link
}

func (l *constraintList) add(b kernel.NormConstraint, links []kernel.Link) {
	b.Links = int32(len(links))
	l.constraints, l.links = append(l.constraints, b), append(l.links, links...)
}

func (l *constraintList) all() iter.Seq2[*kernel.NormConstraint, []kernel.Link] {
	return func(yield func(*kernel.NormConstraint, []kernel.Link) bool) {
		links := l.links
		for k := range l.constraints {
			b := &l.constraints[k]
			if !yield(b, links[:b.Links]) {
				return
			}
			links = links[b.Links:]
		}
	}
}

// clique is the constraint of a sum of spins whose weights add up to an odd number,
// so that it is never 0. With three spins that is a triangle inequality, and with five a pentagonal one.
func clique(multiplier float32) kernel.NormConstraint {
	return kernel.NormConstraint{Side: 1, Multiplier: multiplier, Most: math.MaxFloat32}
}

// binding has the cliques that have a multiplier, the short ones first, which makes the kernel's branches predictable.
func (l *constraintList) binding() (kept constraintList) {
	var byLength [longestClique + 1]struct{ constraints, links int }
	for b := range l.all() {
		if b.Multiplier > 0 {
			byLength[b.Links].constraints++
		}
	}
	var constraints, links int
	for length, own := range byLength {
		byLength[length].constraints, byLength[length].links = constraints, links
		constraints, links = constraints+own.constraints, links+length*own.constraints
	}
	kept = constraintList{make([]kernel.NormConstraint, constraints), make([]kernel.Link, links)}
	for b, own := range l.all() {
		if at := &byLength[b.Links]; b.Multiplier > 0 {
			kept.constraints[at.constraints] = *b
			at.constraints, at.links = at.constraints+1, at.links+copy(kept.links[at.links:], own)
		}
	}
	return kept
}

// contracted maps cliques, whose weights then still add up to an odd number. Those that become equal are one.
func (l *constraintList) contracted(m model.Substitution, n int) (mapped constraintList) {
	sums := make([]int64, n)
	var before, after []model.Term
	var links []kernel.Link
	mapped = constraintList{make([]kernel.NormConstraint, 0, len(l.constraints)), make([]kernel.Link, 0, len(l.links))}
	places := make(map[uint64]int32, len(l.constraints))
	for b, own := range l.all() {
		before, links = before[:0], links[:0]
		for _, link := range own {
			before = append(before, model.Term{Variable: int(link.Node), Weight: int64(link.Weight)})
		}
		after = signed.MapTerms(m, after[:0], before, sums)
		if len(after) < 3 {
			continue
		}
		for _, t := range after {
			links = append(links, kernel.Link{Node: int32(t.Variable), Weight: float32(t.Weight)})
		}
		key := fingerprint(links)
		if k, known := places[key]; known {
			mapped.constraints[k].Multiplier += b.Multiplier
			continue
		}
		places[key] = int32(len(mapped.constraints))
		mapped.add(*b, links)
	}
	return mapped
}

// fingerprint depends neither on the order of a clique's links nor on their common sign. A clash only loses a clique.
func fingerprint(links []kernel.Link) uint64 {
	var sum int64
	for _, link := range links {
		sum += int64(link.Weight) * int64(random.Scatter(uint64(link.Node)))
	}
	return uint64(max(sum, -sum))
}
