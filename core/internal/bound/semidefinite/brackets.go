package semidefinite

import (
	"iter"
	"math"

	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
)

// A bracketList has inequalities on the squared lengths of sums of vectors, as the kernel takes them.
type bracketList struct {
	brackets []kernel.Bracket
	links    []kernel.Link
}

func (l *bracketList) add(b kernel.Bracket, links []kernel.Link) {
	b.Links = int32(len(links))
	l.brackets, l.links = append(l.brackets, b), append(l.links, links...)
}

func (l *bracketList) all() iter.Seq2[*kernel.Bracket, []kernel.Link] {
	return func(yield func(*kernel.Bracket, []kernel.Link) bool) {
		links := l.links
		for k := range l.brackets {
			b := &l.brackets[k]
			if !yield(b, links[:b.Links]) {
				return
			}
			links = links[b.Links:]
		}
	}
}

// clique is the bracket of a sum of spins whose weights add up to an odd number,
// so that it is never 0. With three spins that is a triangle inequality, and with five a pentagonal one.
func clique(multiplier float32) kernel.Bracket {
	return kernel.Bracket{Side: 1, Multiplier: multiplier, Most: math.MaxFloat32}
}

// binding has the cliques that have a multiplier, the short ones first, which makes the kernel's branches predictable.
func (l *bracketList) binding() (kept bracketList) {
	var byLength [longestClique + 1]struct{ brackets, links int }
	for b := range l.all() {
		if b.Multiplier > 0 {
			byLength[b.Links].brackets++
		}
	}
	var brackets, links int
	for length, own := range byLength {
		byLength[length].brackets, byLength[length].links = brackets, links
		brackets, links = brackets+own.brackets, links+length*own.brackets
	}
	kept = bracketList{make([]kernel.Bracket, brackets), make([]kernel.Link, links)}
	for b, own := range l.all() {
		if at := &byLength[b.Links]; b.Multiplier > 0 {
			kept.brackets[at.brackets] = *b
			at.brackets, at.links = at.brackets+1, at.links+copy(kept.links[at.links:], own)
		}
	}
	return kept
}

// contracted maps cliques, whose weights then still add up to an odd number. Those that become equal are one.
func (l *bracketList) contracted(m model.Substitution, n int) (mapped bracketList) {
	sums := make([]int64, n)
	var before, after []model.Term
	var links []kernel.Link
	mapped = bracketList{make([]kernel.Bracket, 0, len(l.brackets)), make([]kernel.Link, 0, len(l.links))}
	places := make(map[uint64]int32, len(l.brackets))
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
			mapped.brackets[k].Multiplier += b.Multiplier
			continue
		}
		places[key] = int32(len(mapped.brackets))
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
