package array

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// A sheet is a CSV file that is being read. Names can be numbers, so whether
// the first row and the first column hold names is settled by the final shape.
type sheet struct {
	s         *scan.Scanner
	separator byte
	// header is the last row of text above the numbers, and top the first row of those.
	header, top sheetText
	rows        []sheetRow
	width       int
	titles      int
	entries     int
	plain       []byte
	// comma and point are the first lines with each decimal mark.
	comma, point int
}

type sheetText struct {
	line, indent int
	cells        []string
}

// A sheetRow has its first cell as text, and those of the others that are not zero.
type sheetRow struct {
	line, indent int
	first        string
	columns      []int32
	values       []float64
}

// ReadCSV reads a square matrix Q as x'Qx, with names on either edge or on both,
// or a table of terms under a header such as source,target,weight.
func ReadCSV(s *scan.Scanner) *core.Problem {
	if header := findTermHeader(s, s.Meaning == scan.Edges); header != nil {
		return readTermTable(s, header)
	}
	sh := sheet{s: s, separator: cmp.Or(CSVSeparator(s), ',')}
	var cells [][]byte
	for line, ok := csvLine(s); ok; line, ok = csvLine(s) {
		var indent int
		if cells, indent = splitCells(cells[:0], line, sh.separator); len(cells) > mostColumns {
			s.Fail("a row may have at most %d cells", mostColumns)
		} else if len(cells) > 0 {
			before := sh.entries
			sh.take(cells, indent)
			if len(sh.rows) > 0 {
				s.Guard().Keep(sh.entries-before, len(line)-len(cells[0]))
			}
		}
	}
	if sh.top.cells == nil {
		s.Fail("there is no row of numbers")
	}
	if s.OK() {
		sh.placeTop()
	}
	if !s.OK() {
		return &core.Problem{}
	}
	return sh.build()
}

func (sh *sheet) take(cells [][]byte, indent int) {
	s := sh.s
	if sh.top.cells != nil {
		sh.rows = append(sh.rows, sh.parseRow(s.Line(), indent, cells))
		if len(sh.rows) > sh.width {
			s.Fail("the matrix is not square: it has more rows than its %d columns", sh.width)
		}
		return
	}
	text := sheetText{line: s.Line(), indent: indent}
	for _, cell := range cells {
		text.cells = append(text.cells, s.Name(cell))
	}
	if isDataRow(cells) {
		sh.top = text
		return
	}
	if len(cells) > 1 && len(cells) == len(sh.header.cells) && sh.separator != ' ' {
		s.Fail("expected numbers under the names in line %d, found %s", sh.header.line, scan.Quote(text.cells[1]))
	}
	sh.skipHeader()
	if sh.header = text; sh.titles == scan.MostTitleLines {
		s.Fail("expected a row of numbers, found %s", scan.Quote(strings.Join(text.cells, string(sh.separator))))
	}
	sh.titles++
}

func (sh *sheet) skipHeader() {
	if sh.header.cells != nil {
		sh.s.Warn("line %d: skipped the title %s", sh.header.line, scan.Quote(strings.Join(sh.header.cells, " ")))
	}
	sh.header = sheetText{}
}

func (sh *sheet) parseRow(line, indent int, cells [][]byte) sheetRow {
	if sh.width == 0 {
		sh.width = len(cells)
	} else if len(cells) != sh.width || indent != sh.rows[0].indent {
		sh.s.FailAt(line, "this row fills cells %d to %d, but line %d fills %d to %d; write 0 in empty cells",
			indent+1, indent+len(cells), sh.rows[0].line, sh.rows[0].indent+1, sh.rows[0].indent+sh.width)
	}
	row := sheetRow{line: line, indent: indent, first: sh.s.Name(cells[0])}
	for column := 1; column < len(cells); column++ {
		if w := sh.number(line, indent+column, cells[column]); w != 0 {
			row.columns, row.values = append(row.columns, int32(column)), append(row.values, w)
		}
	}
	// Both triangles hold each pair.
	sh.entries += len(row.values)
	sh.s.Claim(sh.width-1, sh.entries/2)
	return row
}

func (sh *sheet) number(line, column int, cell []byte) float64 {
	sh.plain = bytes.TrimSpace(scan.Plain(sh.plain[:0], cell))
	if bytes.IndexByte(sh.plain, '.') >= 0 {
		sh.point = cmp.Or(sh.point, line)
	}
	if at := bytes.IndexByte(sh.plain, ','); at >= 0 {
		if sh.comma = cmp.Or(sh.comma, line); sh.separator == ';' {
			sh.plain[at] = '.'
		}
	}
	w, err := scan.Number(sh.plain)
	switch {
	case len(cell) == 0:
		err = errors.New("it is empty; write 0 if that is meant")
	case sh.comma > 0 && sh.point > 0:
		err = fmt.Errorf("numbers have both a comma (line %d) and a point (line %d), so one may separate thousands", sh.comma, sh.point)
	}
	if err != nil {
		sh.s.FailAt(line, "cell %d: %w", column+1, err)
	}
	return w
}

// placeTop makes the first row of numbers either the header or a row of the matrix.
func (sh *sheet) placeTop() {
	top, rows := sh.top, len(sh.rows)
	if rows > 1 && rows == sh.width && slices.Equal(top.cells, []string{strconv.Itoa(rows)}) {
		return // It only states the size.
	}
	startsWithText := !foreign.IsNumberCell([]byte(top.cells[0]))
	underCorner := rows == sh.width-1 && (len(top.cells) == rows || len(top.cells) == sh.width && startsWithText)
	aboveSquare := rows == sh.width && len(top.cells) == rows && (startsWithText || sh.mayBeNames(top.cells))
	headed := len(sh.header.cells) >= max(rows, 2)
	if rows > 0 && !headed && (underCorner || aboveSquare) {
		sh.skipHeader()
		sh.header = top
		return
	}
	cells := make([][]byte, len(top.cells))
	for k, cell := range top.cells {
		cells[k] = []byte(cell)
	}
	sh.rows = slices.Insert(sh.rows, 0, sh.parseRow(top.line, top.indent, cells))
}

// isCount reports whether cells number the variables, as pandas and R do.
func isCount(cells []string) bool {
	return foreign.CountsFrom(0, cells) || foreign.CountsFrom(1, cells)
}

// mayBeNames reports whether numbers could name the variables. A graph may have any distinct integers
// for its nodes, since its matrix is checked for symmetry.
func (sh *sheet) mayBeNames(cells []string) bool {
	distinct := slices.Compact(slices.Sorted(slices.Values(cells)))
	return isCount(cells) || sh.s.Meaning == scan.Edges && len(slices.DeleteFunc(distinct, func(cell string) bool { return !isIndexCell([]byte(cell)) })) == len(cells)
}

func (sh *sheet) build() *core.Problem {
	n := len(sh.rows)
	named := sh.width == n+1
	sh.checkLastRow(named)
	if !named && sh.width != n {
		sh.notSquare()
		return &core.Problem{}
	}
	sh.warnIfLikeTerms()
	names := sh.header.cells
	if named && len(names) == n+1 {
		names = names[1:]
	} else if len(names) != n {
		sh.skipHeader()
		names = nil
	}
	variable, shift := func(row int) int { return row }, 0
	if named {
		names, variable = sh.matchEdges(names)
		shift = 1
	}
	terms := sh.s.NewTerms(n)
	terms.AllowBothTriangles()
	for r := 0; r < n && sh.s.OK(); r++ {
		row, u := sh.rows[r], variable(r)
		if !named {
			terms.Product(u, 0, sh.number(row.line, row.indent, []byte(row.first)))
		}
		for k, column := range row.columns {
			terms.Product(u, int(column)-shift, row.values[k])
		}
		sh.rows[r] = sheetRow{}
	}
	p := buildMatrix(sh.s, terms)
	for u, name := range names {
		if bare, guarded := strings.CutPrefix(name, "'"); guarded && emit.IsFormula(bare) {
			names[u] = bare
		}
	}
	p.Source.Names = foreign.UnlessPositions(names)
	return p
}

var totalsName = regexp.MustCompile(`(?i)^(grand )?(totals?|sum|all)$`)

// checkLastRow looks for the totals that spreadsheets and pandas put under a table with names.
func (sh *sheet) checkLastRow(named bool) {
	n := len(sh.rows)
	last := sh.rows[n-1]
	switch unnamed := slices.ContainsFunc(sh.rows, func(row sheetRow) bool { return foreign.IsNumberCell([]byte(row.first)) }); {
	case !unnamed && n == sh.width && n > 1:
		sh.s.FailAt(last.line, "the matrix is not square: it has %d named rows and %d columns of numbers; if the row %s holds totals, delete it",
			n, sh.width-1, scan.Quote(last.first))
	case named && totalsName.MatchString(last.first):
		sh.s.Warn("line %d: %s was read as a variable; if its row and column hold totals, delete them", last.line, scan.Quote(last.first))
	}
}

func (sh *sheet) notSquare() {
	sh.s.Fail("the matrix is not square: it has %d rows and %d columns", len(sh.rows), sh.width)
}

// matchEdges settles the names when the rows have some, and each row's variable.
func (sh *sheet) matchEdges(columns []string) (names []string, variable func(row int) int) {
	rows := make([]string, len(sh.rows))
	for r, row := range sh.rows {
		rows[r] = row.first
	}
	inOrder := func(row int) int { return row }
	isText := func(cell string) bool { return !foreign.IsNumberCell([]byte(cell)) }
	if columns == nil {
		// Numbers down the side may as well be a matrix that lacks its last row.
		if !slices.ContainsFunc(rows, isText) {
			if len(rows) < 2 || !sh.mayBeNames(rows) {
				sh.notSquare()
			}
			sh.s.Warn("the first column was taken for the rows' numbers")
		}
		return rows, inOrder
	}
	if slices.Equal(rows, columns) {
		return columns, inOrder
	}
	at, shared, moved, odd := foreign.Positions(sh.s, columns), 0, false, 0
	for r, name := range rows {
		if u, found := at[name]; found {
			shared, moved = shared+1, moved || u != r
		} else {
			odd = r
		}
	}
	switch {
	case shared == len(rows):
		foreign.Positions(sh.s, rows)
		return columns, func(row int) int { return at[rows[row]] }
	case moved || !slices.ContainsFunc(columns, isText) || !slices.ContainsFunc(rows, isText) && !isCount(rows):
		sh.s.FailAt(sh.rows[odd].line, "this row's name %s is not among the names in line %d; or the matrix lacks a row or a cell",
			scan.Quote(rows[odd]), sh.header.line)
	case shared > 0:
		sh.s.Warn("line %d: the row %s was taken to be the column %s", sh.rows[odd].line, scan.Quote(rows[odd]), scan.Quote(columns[odd]))
	}
	return columns, inOrder
}
