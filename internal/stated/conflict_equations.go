package stated

import (
	"net/url"
	"slices"
	"strconv"
	"strings"

	"qpbf/core"
)

// equationsTag lists, as NAME@ROW, each equation that a reader has dropped since it only fixes a variable, with each row that now has the value built in.
const equationsTag = "substituted"

// NoteEquations says which of those each of the problem's rows rests on.
func NoteEquations(p *core.Problem, namesIn func(row int) []string) {
	var items []string
	for row := range p.Constraints {
		for _, name := range namesIn(row) {
			items = append(items, url.PathEscape(name)+"@"+strconv.Itoa(row))
		}
	}
	if items == nil {
		return
	}
	if p.Source.Tags == nil {
		p.Source.Tags = map[string]string{}
	}
	p.Source.Tags[equationsTag] = strings.Join(items, "|")
}

// EquationsIn names the equations that some rows, in ascending order, rest on. A conflict of those rows may well need them too.
func EquationsIn(p *core.Problem, rows []int) (names []string) {
	for item := range strings.SplitSeq(p.Source.Tags[equationsTag], "|") {
		at := strings.LastIndexByte(item, '@')
		row, err := strconv.Atoi(item[at+1:])
		if _, found := slices.BinarySearch(rows, row); found && at >= 0 && err == nil {
			name, _ := url.PathUnescape(item[:at]) // A damaged one is empty.
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}
