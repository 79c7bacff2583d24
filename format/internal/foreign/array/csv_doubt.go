package array

import (
	"slices"

	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// warnIfLikeTerms warns of a matrix that may be a table of terms under a header that does not settle it.
func (sh *sheet) warnIfLikeTerms() {
	rowsAreNamed := sh.width > len(sh.rows) && slices.Contains(sh.header.cells, sh.rows[0].first)
	if sh.s.Meaning != scan.Edges && !rowsAreNamed && (sh.headingsNameEnds() || sh.cellsFitTerms()) {
		sh.s.Warn("the rows were read as a matrix; if each is a term, give them three columns under the header source,target,weight")
	}
}

// headingsNameEnds finds the likes of source and target. Single letters are usual names of variables.
func (sh *sheet) headingsNameEnds() bool {
	const mostLeading = 3
	headings := sh.header.cells
	for k := 0; k < mostLeading && k+1 < len(headings); k++ {
		if len(headings[k]) > 1 && NamesEnds(headings[k], headings[k+1]) {
			return true
		}
	}
	return false
}

// cellsFitTerms reports whether each row ends in two indices and a weight, and
// the whole lacks the symmetry or the triangle of zeros that most matrices have.
func (sh *sheet) cellsFitTerms() bool {
	n := len(sh.rows)
	if n < 2 || n > 3 || sh.width < 3 || n == 2 && len(sh.header.cells) != 3 {
		return false
	}
	var q [3][3]float64
	for r, row := range sh.rows {
		cells := make([]float64, sh.width)
		for k, column := range row.columns {
			cells[column] = row.values[k]
		}
		var err error
		cells[0], err = scan.Number([]byte(row.first))
		copy(q[r][:], cells[sh.width-3:])
		if err != nil || !foreign.IsIndex(q[r][0]) || !foreign.IsIndex(q[r][1]) {
			return false
		}
	}
	above, below := [3]float64{q[0][1], q[0][2], q[1][2]}, [3]float64{q[1][0], q[2][0], q[2][1]}
	return n == 2 || above != below && above != [3]float64{} && below != [3]float64{}
}
