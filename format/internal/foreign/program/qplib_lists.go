package program

import (
	"math"

	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// A qplibVector has a usual value, and others for some indices.
type qplibVector struct {
	usual  float64
	others map[int]float64
}

func (v qplibVector) at(k int) float64 {
	if value, listed := v.others[k]; listed {
		return value
	}
	return v.usual
}

// qplibLimits are the sides of the rows, or the bounds of the variables.
type qplibLimits struct {
	lower, upper qplibVector
	infinity     float64
}

func (l qplibLimits) at(k int) (lower, upper float64) {
	return withInfinities(l.lower.at(k), l.upper.at(k), l.infinity)
}

type parseFunc func(s *scan.Scanner, what string, word []byte) float64

// parseLimit is for a side or a bound, and rounds one that stands for infinity.
func parseLimit(s *scan.Scanner, what string, word []byte) float64 {
	if value := parseExtended(s, what, word).Nearest(); math.Abs(value) >= infiniteBound {
		return value
	}
	return s.ParseFloat(what, word)
}

// value reads a line of one value. A note may follow it, but not a number:
// that would be an entry that the last count left out.
func (q *qplib) value(what string) []byte {
	q.s.Next()
	word := q.s.Word(what)
	if rest := q.s.Peek(); len(rest) > 0 && scan.IsNumber(rest[0]) {
		q.s.Fail("expected %s alone; a count above may be too low", what)
	}
	q.s.Rest()
	return word
}

func (q *qplib) count(what string) int { return q.s.ParseCount(what, q.value(what)) }

func (q *qplib) variable() int { return q.s.Index(1, q.n) }

func (q *qplib) row() int {
	number := q.s.Count("the constraint")
	if number < 1 || number > q.rowCount {
		q.s.Fail("the constraint %d is out of range: there are %d, numbered from 1", number, q.rowCount)
		return 0
	}
	return number - 1
}

// each reads a count, and that many lines that start with an index.
func (q *qplib) each(what string, index func() int, read func(k int)) {
	q.lines(q.count("the number of "+what), index, read)
}

func (q *qplib) lines(count int, index func() int, read func(k int)) {
	for done := 0; done < count && q.s.OK(); done++ {
		foreign.NextEntry(q.s, done, count)
		read(index())
		q.s.End()
	}
}

func (q *qplib) vector(what string, index func() int, parse parseFunc) qplibVector {
	usual := "the default of the " + what
	return qplibVector{parse(q.s, usual, q.value(usual)), q.exceptions(what, index, parse)}
}

func (q *qplib) exceptions(what string, index func() int, parse parseFunc) map[int]float64 {
	values := map[int]float64{}
	q.each(what, index, func(k int) {
		if _, twice := values[k]; twice {
			q.s.Fail("the index %d is listed twice among the %s", k+1, what)
		}
		values[k] = parse(q.s, "the value", q.s.Word("the value"))
	})
	return values
}
