package array

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// MarksNumPy reports whether the input is npy or npz.
func MarksNumPy(s *scan.Scanner) bool { return s.StartsWith(npyMagic) || s.StartsWith(scan.ZipMagic) }

// OpenNumPy reads any number of npy arrays and npz archives that were saved one after the other.
// It never reads ahead, so a program may wait for one answer before it sends the next.
func OpenNumPy(s *scan.Scanner, name string) func() *core.Problem {
	in, count, afterArchive := bufio.NewReader(s), 0, false
	return func() *core.Problem {
		start, _ := in.Peek(len(scan.ZipMagic)) // The scanner keeps the error.
		isArchive := string(start) == scan.ZipMagic
		if len(start) == 0 {
			return nil
		} else if afterArchive && start[0] != scan.ZipMagic[0] && start[0] != npyMagic[0] {
			s.Warn("skipped what follows the end of the archive")
			return nil
		}
		what, own := "the array", name
		if count++; count > 1 {
			what, own = fmt.Sprint("array ", count), fmt.Sprint(name, "-", count)
		}
		var p *core.Problem
		if afterArchive = isArchive; isArchive {
			p = readNPZ(s, in)
		} else {
			p = openArray(s, in, s.Guard(), what).problem()
		}
		p.Name = own
		return p
	}
}

func (a *array) problem() *core.Problem {
	if a.isModel() {
		return a.model()
	}
	if len(a.fields) > 1 {
		return a.table()
	}
	t := a.numbers(2)
	n := a.shape[0]
	if a.shape[1] != n {
		a.S.Fail("the matrix is not square: it has %d rows and %d columns", n, a.shape[1])
	}
	terms := a.S.NewTerms(n)
	terms.AllowBothTriangles()
	// Folding is quick, but keeps the zeros and rounds its sums.
	var folded foldedMatrix
	folding := a.S.Meaning != scan.Edges
	a.eachRow(t, func(u int, row []float64, large bool) {
		if folding && (large || a.guard.Strained()) {
			folded.spill(n, terms.Product)
			folding = false
		}
		if folding {
			folded.add(u, row)
			return
		}
		entries := 0
		for v, w := range row {
			if w != 0 {
				terms.Product(u, v, w)
				entries++
			}
		}
		a.guard.Keep(entries, n*t.Size)
	})
	if !folding {
		return buildMatrix(a.S, terms)
	}
	p := folded.build(a.S)
	if a.S.Meaning == scan.Bits || !a.S.OK() {
		return p
	}
	for _, entries := range []iter.Seq[foreign.Term]{foreign.Linears(p.Function), foreign.Pairs(p.Function)} {
		for e := range entries {
			terms.Ising(e.U, e.V, e.W)
		}
	}
	return terms.Build()
}

// eachRow takes columns for rows if the array is stored so, since a matrix and its transpose state the same function.
// A row is large if the sum of an entry and its mirror image could pass 2^53.
func (a *array) eachRow(t foreign.NumberType, take func(u int, row []float64, large bool)) {
	n := a.shape[0]
	if !a.S.OK() {
		return
	}
	data := a.Bytes(n * t.Size)
	row := make([]float64, len(data)/t.Size)
	for u := 0; u < n && a.S.OK(); u++ {
		if u > 0 {
			a.Fill(data)
		}
		t.DecodeAll(row, data)
		large := slices.ContainsFunc(row, func(w float64) bool { return !(math.Abs(w) < foreign.LargestExact/2) })
		for v := 0; large && v < len(row); v++ {
			if a.byColumns {
				row[v] = t.Weight(a.S, data[v*t.Size:], v, u)
			} else {
				row[v] = t.Weight(a.S, data[v*t.Size:], u, v)
			}
		}
		take(u, row, large)
	}
}

// table reads records of two indices and a weight. The highest index sets the number of variables.
func (a *array) table() *core.Problem {
	terms := a.S.NewTerms(0)
	terms.AllowBothTriangles()
	var types []foreign.NumberType
	var names []string
	for _, f := range a.fields {
		types, names = append(types, foreign.ParseNumberType(a.S, a.What, f.code)), append(names, strings.ToLower(f.name))
	}
	if len(a.shape) != 1 || len(names) != 3 || !termEnds.MatchString(wordBreaks.Replace(names[0])+" "+wordBreaks.Replace(names[1])) {
		a.S.Fail("a table of terms has one dimension and three fields such as row, col and weight, but %s has the shape %v and the fields %s",
			a.What, a.shape, scan.Quote(strings.Join(names, ", ")))
		return terms.Build()
	}
	for k := 0; k < a.shape[0] && a.S.OK(); k++ {
		u, v := a.Index(types[0], math.MaxInt32), a.Index(types[1], math.MaxInt32)
		terms.Grow(max(u, v) + 1)
		terms.Product(u, v, a.Weight(types[2], u, v))
	}
	return terms.Build()
}

// WriteNPY writes the upper triangle as float64, with zeros below it.
func WriteNPY(out foreign.Output, p *core.Problem) error {
	n := p.Function.N()
	if err := CheckSquare(n); err != nil {
		return err
	}
	f := p.Function.In(core.Product)
	out.WarnOfLosses(p, foreign.HoldsMinimum)
	out.WarnOfConstant(f.Constant())
	writeHeader(out, "<f8", []int{n, n})
	var data []byte
	for _, row := range squareRows(f) {
		data = data[:0]
		for _, w := range row {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(w))
		}
		out.Text(string(data))
	}
	return nil
}
