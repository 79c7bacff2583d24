package result

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"qpbf/format/internal/scan"
)

// A solution is what a solver of integer programs wrote.
type solution struct {
	entries []entry
	// objective is NaN if the file states none.
	objective float64
	// sparse is set if the file may leave out zeros, positional if it has no names, and rounded if it has only six digits.
	sparse, positional, rounded bool
}

// A layout is one solver's way to write a solution.
type layout struct {
	// mark matches a line that no list of values has. read gets its groups, and reads on from the line below.
	mark *regexp.Regexp
	read func(r *solutionReader, groups []string)
}

var layouts = []layout{
	{regexp.MustCompile(`^(?:objective value:|=obj=)\s+(\S+)$`), (*solutionReader).scip},
	{regexp.MustCompile(`^([A-Z][a-zA-Z ()/-]*?) - objective value\s+(\S+)$`), (*solutionReader).cbc},
	{regexp.MustCompile(`^# Primal solution values$`), (*solutionReader).highs},
	{regexp.MustCompile(`^Index\s+Status\s+Lower\s+Upper\s+Primal\b`), (*solutionReader).highsPretty},
	{regexp.MustCompile(`^(\d+) \d+ : Number of columns and rows`), (*solutionReader).highsOld},
	{regexp.MustCompile(`^Non-zeros:\s+\d+$`), (*solutionReader).glpkReport},
	{regexp.MustCompile(`^s (mip|bas|ipt) \d+ (\d+) ([a-z]) (?:[a-z] )?(\S+)$`), (*solutionReader).glpk},
	{regexp.MustCompile(`^(?:no solution available|=infeas=|solution status: (?:infeasible|unbounded).*|s UNSATISFIABLE)$`), (*solutionReader).none},
}

// mayBeMark spares the lines of a long list of values from all those patterns.
func mayBeMark(text string) bool {
	return strings.ContainsAny(text, ":=#") || strings.Count(text, " ") > 1 || text == "s UNSATISFIABLE"
}

// A solutionReader reads the lines below a layout's mark.
type solutionReader struct {
	solution
	s *scan.Scanner
	// most bounds the entries.
	most int
	// text is the current line, and fields are its words.
	text   string
	fields []string
}

// readSolution reads the rest of the input if text, the current line, marks a solver's layout.
func (sh *sheet) readSolution(text string) *solution {
	plain := text
	if strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		plain = string(scan.Plain(nil, []byte(text)))
	}
	if !mayBeMark(plain) {
		return nil
	}
	for _, l := range layouts {
		groups := l.mark.FindStringSubmatch(plain)
		if groups == nil || sh.isEntry(text) {
			continue
		}
		r := solutionReader{solution: solution{objective: math.NaN()}, s: sh.s, text: text}
		r.most = sh.mostRows() + 2*(len(sh.p.Constraints)+len(sh.p.Forbidden))
		l.read(&r, groups)
		return &r.solution
	}
	return nil
}

// isEntry reports whether a line gives a value to a variable, however odd its name.
func (sh *sheet) isEntry(text string) bool {
	e, found := splitEntry(row{text: text})
	return found && sh.isWritten(e.name)
}

// line moves to the next line, and reports whether there is one.
func (r *solutionReader) line() bool {
	line, ok := r.s.RawLine()
	r.text = strings.TrimSpace(strings.Trim(string(scan.Plain(nil, []byte(r.s.Name(line)))), "\x1a"))
	r.fields = strings.Fields(r.text)
	return ok
}

// next also passes over blank lines.
func (r *solutionReader) next() bool {
	for r.line() {
		if r.text != "" {
			return true
		}
	}
	return false
}

// seek moves to the next line that starts with these words, and returns its other words.
func (r *solutionReader) seek(start string) []string {
	words := strings.Fields(start)
	for r.next() {
		if len(r.fields) >= len(words) && slices.Equal(r.fields[:len(words)], words) {
			return r.fields[len(words):]
		}
	}
	r.s.Fail("the solution ends before the line %q", start)
	return nil
}

// expect reports whether the line is of the right shape, and fails if not.
func (r *solutionReader) expect(shaped bool, what string) bool {
	if !shaped && r.text == "" {
		r.s.Fail("the solution ends before %s", what)
	} else if !shaped {
		r.s.Fail("expected %s, found %s", what, scan.Quote(r.text))
	}
	return r.s.OK()
}

func (r *solutionReader) add(name, value string) {
	if r.entries = append(r.entries, entry{name: name, value: row{r.s.Line(), value}}); len(r.entries) > r.most {
		r.s.Fail("there are too many lines for the problem's variables")
	}
}

// setObjective lets a word that is no number, such as inf, stand for no objective.
func (r *solutionReader) setObjective(word string) {
	if value, err := scan.Number([]byte(word)); err == nil {
		r.objective = value
	}
}

func (r *solutionReader) refuse(verdict string) {
	r.s.Fail("the file holds no solution: the solver says %s", scan.Quote(verdict))
}

func (r *solutionReader) none([]string) { r.refuse(r.text) }

// scip reads lines "name value (obj:c)", and MIPLIB's, which lack the last word. In SCIP's log, the statistics or the prompt follow them.
func (r *solutionReader) scip(groups []string) {
	r.sparse = true
	r.setObjective(groups[1])
	for r.next() && r.text != "Statistics" && r.fields[0] != "SCIP>" {
		if last := len(r.fields) - 1; strings.HasPrefix(r.fields[last], "(obj:") {
			r.fields = r.fields[:last]
		}
		if r.text[0] != '#' && r.expect(len(r.fields) == 2, "a name and a value") {
			r.add(r.fields[0], r.fields[1])
		}
	}
}

// cbc reads lines "index name value cost". Under "printing all", the rows stand first, with indices of their own.
func (r *solutionReader) cbc(groups []string) {
	status := groups[1]
	if status != "Optimal" && !strings.HasPrefix(status, "Optimal ") && !strings.HasPrefix(status, "Stopped on") || strings.Contains(status, "no integer") {
		r.refuse(status)
	}
	r.sparse = true
	r.setObjective(groups[2])
	previous, restarted := -1, false
	for r.next() {
		fields := strings.Fields(strings.TrimPrefix(r.text, "**"))
		if !r.expect(len(fields) == 4 && isIndex(fields[0]), "an index, a name, a value and a cost") {
			return
		}
		index, _ := strconv.Atoi(fields[0])
		if index <= previous && r.expect(!restarted, "a higher index") {
			r.entries, restarted = r.entries[:0], true
		}
		previous = index
		r.add(fields[1], fields[2])
	}
}

func isIndex(word string) bool {
	index, err := strconv.Atoi(word)
	return err == nil && index >= 0
}

// highs reads the raw style, and the sparse one, which has a negative count and an index after each value.
func (r *solutionReader) highs([]string) {
	if r.next(); r.text == "None" || r.text == "Infeasible" {
		r.refuse("Primal solution values: " + r.text)
	}
	if r.expect(r.text == "Feasible", `"Feasible"`) {
		r.setObjective(strings.Join(r.seek("Objective"), ""))
	}
	count, err := strconv.Atoi(strings.Join(r.seek("# Columns"), ""))
	r.expect(err == nil, "the number of columns")
	width := 2
	if r.sparse = count <= 0; r.sparse {
		count, width = -count, 3
	}
	for len(r.entries) < count && r.s.OK() {
		if r.next(); r.expect(len(r.fields) == width && r.fields[0] != "#", "the name and the value of a column") {
			r.add(r.fields[0], r.fields[1])
		}
	}
}

// highsPretty reads a table in which a column's value is the number after its index and its bounds.
func (r *solutionReader) highsPretty([]string) {
	r.rounded = true
	for r.next() && r.text != "Rows" && r.expect(len(r.fields) > 3 && isIndex(r.fields[0]), "the line of a column") {
		name := r.fields[len(r.fields)-1]
		numbers := slices.DeleteFunc(r.fields[:len(r.fields)-1], func(word string) bool { return !scan.IsNumber(word) && !strings.HasSuffix(word, "inf") })
		if len(numbers) < 4 {
			r.s.Fail("the file holds no solution: the column %s has no value", scan.Quote(name))
			return
		}
		r.add(name, numbers[3])
	}
	for r.next() {
		status, isStatus := strings.CutPrefix(r.text, "Model status: ")
		if lower := strings.ToLower(status); isStatus && (strings.Contains(lower, "infeasible") || strings.Contains(lower, "unbounded")) {
			r.refuse(status)
		}
		if value, found := strings.CutPrefix(r.text, "Objective value: "); found {
			r.setObjective(value)
		}
	}
}

// highsOld reads the style -1, which has a line for each column, starting with its value.
func (r *solutionReader) highsOld(groups []string) {
	r.positional = true
	if r.next(); !strings.HasPrefix(r.text, "T") {
		r.refuse(r.text)
	}
	r.seek("Columns")
	for count, _ := strconv.Atoi(groups[1]); len(r.entries) < count && r.s.OK(); {
		if r.next(); r.expect(r.text != "" && r.text != "Rows", "the value of a column") {
			r.add("", r.fields[0])
		}
	}
}

var glpkSolved = []string{"INTEGER OPTIMAL", "INTEGER NON-OPTIMAL", "OPTIMAL", "FEASIBLE"}

// glpkReport reads what glpsol -o prints. A long name has a line to itself, and a mark may stand before the value.
func (r *solutionReader) glpkReport([]string) {
	r.rounded = true
	if status := strings.Join(r.seek("Status:"), " "); !slices.Contains(glpkSolved, status) {
		r.refuse(status)
	}
	if words := r.seek("Objective:"); len(words) > 1 {
		r.setObjective(words[len(words)-2])
	}
	r.seek("No. Column name")
	r.next() // A rule.
	for r.next() && isIndex(r.fields[0]) && r.expect(len(r.fields) > 1, "the line of a column") {
		name, rest := r.fields[1], r.fields[2:]
		if len(rest) == 0 {
			r.next()
			rest = r.fields
		}
		if at := slices.IndexFunc(rest, scan.IsNumber); r.expect(at == 0 || at == 1, "the value of a column") {
			r.add(name, rest[at])
		}
	}
}

// glpk reads what glpsol -w writes: lines "j column value", with a status before the value in a basic solution.
func (r *solutionReader) glpk(groups []string) {
	r.positional = true
	if status := groups[3]; status != "o" && status != "f" {
		r.s.Fail("the file holds no solution: its status is %q, not o for optimal or f for feasible", status)
	}
	r.setObjective(groups[4])
	at := 2
	if groups[1] == "bas" {
		at++
	}
	for count, _ := strconv.Atoi(groups[2]); len(r.entries) < count && r.s.OK(); {
		column := strconv.Itoa(len(r.entries) + 1)
		if words := r.seek("j"); r.expect(len(words) >= at && words[0] == column, "the value of column "+column) {
			r.add("", words[at-1])
		}
	}
}
