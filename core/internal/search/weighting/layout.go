package weighting

import (
	"slices"

	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/model/program"
)

// A Layout is a program as its walkers read it. They share it.
type Layout struct {
	*program.Program
	// cells has, for each variable, the rows in which it stands alone or in a product. The slopes are those at 0.
	cells lists.Of[cell]
	// members has the variables of each row, each with the number of its cell.
	members lists.Of[member]
	// rowLinks has how a step of each variable changes the slopes of cells, and costLinks those of the objective.
	rowLinks, costLinks lists.Of[program.Entry]
	// squares has the cells in which each variable is squared, and curvature the weight of its square in the objective.
	squares   lists.Of[program.Entry]
	curvature []int64
	// usual is the size of a middling weight of each row.
	usual []float64
}

// A cell has what a small step of its variable adds to a row.
type cell struct {
	row   int32
	slope int64
}

type member struct{ variable, cell int32 }

// NewLayout takes time in proportion to the program's size.
func NewLayout(p *program.Program) *Layout {
	l := &Layout{Program: p, curvature: make([]int64, p.N()), usual: make([]float64, p.M())}
	last, sizes := slices.Repeat([]int32{-1}, p.N()), []int64(nil)
	l.members.Start = []int{0}
	for i := range int32(p.M()) {
		add := func(u int32, w int64) {
			if sizes = append(sizes, max(w, -w)); last[u] != i {
				last[u], l.members.Items = i, append(l.members.Items, member{variable: u})
			}
		}
		sizes = sizes[:0]
		for _, e := range p.Rows.At(i) {
			add(e.Index, e.Weight)
		}
		for _, t := range p.ProductsOf(i) {
			add(t.U, t.Weight)
			add(t.V, t.Weight)
		}
		if l.members.Start, l.usual[i] = append(l.members.Start, len(l.members.Items)), 1; len(sizes) > 0 {
			slices.Sort(sizes)
			l.usual[i] = float64(sizes[(len(sizes)-1)/2])
		}
	}
	l.cells = lists.Gather(p.N(), func(add func(int32, cell)) {
		for i := range int32(p.M()) {
			for _, m := range l.members.At(i) {
				add(m.variable, cell{row: i})
			}
		}
	})
	l.link()
	return l
}

func (l *Layout) link() {
	next, cellOf := slices.Clone(l.cells.Start), make([]int32, l.N())
	type link struct {
		from int32
		program.Entry
	}
	var rowLinks, costLinks, squares []link
	for i := range int32(l.M()) {
		members := l.members.At(i)
		for k, m := range members {
			members[k].cell, cellOf[m.variable] = int32(next[m.variable]), int32(next[m.variable])
			next[m.variable]++
		}
		for _, e := range l.Rows.At(i) {
			l.cells.Items[cellOf[e.Index]].slope = e.Weight
		}
		for _, t := range l.ProductsOf(i) {
			own := link{t.U, program.Entry{Index: cellOf[t.V], Weight: t.Weight}}
			if rowLinks = append(rowLinks, own, link{t.V, program.Entry{Index: cellOf[t.U], Weight: t.Weight}}); t.U == t.V {
				squares = append(squares, own)
			}
		}
	}
	for _, t := range l.ProductsOf(program.Objective) {
		costLinks = append(costLinks, link{t.U, program.Entry{Index: t.V, Weight: t.Weight}}, link{t.V, program.Entry{Index: t.U, Weight: t.Weight}})
		if t.U == t.V {
			l.curvature[t.U] = t.Weight
		}
	}
	gather := func(links []link) lists.Of[program.Entry] {
		return lists.Gather(l.N(), func(add func(int32, program.Entry)) {
			for _, k := range links {
				add(k.from, k.Entry)
			}
		})
	}
	l.rowLinks, l.costLinks, l.squares = gather(rowLinks), gather(costLinks), gather(squares)
}

// A set has some of the numbers below a size, in any order.
type set struct {
	members []int32
	// place is one more than that of each member, and 0 for the others.
	place []int32
}

func (s *set) put(k int32, in bool) {
	switch at := s.place[k]; {
	case in && at == 0:
		s.members = append(s.members, k)
		s.place[k] = int32(len(s.members))
	case !in && at > 0:
		last := s.members[len(s.members)-1]
		s.members[at-1], s.place[last] = last, at
		s.members, s.place[k] = s.members[:len(s.members)-1], 0
	}
}
