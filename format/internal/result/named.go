package result

import (
	"encoding/csv"
	"strconv"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/scan"
)

// An entry gives a named variable a value.
type entry struct {
	name  string
	value row
	// cell is set when a comma or a semicolon stood between the two.
	cell bool
}

// entries splits the rows into names and values, and reports whether all have both.
func (sh *sheet) entries() (entries []entry, ok bool) {
	for _, r := range sh.rows {
		// toulbar2 puts "name=value" for all variables on one line.
		parts := strings.Fields(r.text)
		if strings.Count(r.text, "=") != len(parts) || !strings.Contains(parts[len(parts)-1], "=") || strings.ContainsAny(r.text, `",;`) {
			parts = []string{r.text}
		}
		for _, part := range parts {
			e, found := splitEntry(row{r.line, part})
			if !found {
				return nil, false
			}
			entries = append(entries, e)
		}
	}
	return entries, true
}

// columns reads a row of names over one row of values, as a table of samples has
// them, and reports whether the sheet is that.
func (sh *sheet) columns() (entries []entry, ok bool) {
	if len(sh.rows) != 2 {
		return nil, false
	}
	if all, numbers := countWords(sh.rows[:1]); all == numbers {
		return nil, false
	}
	all, numbers := countWords(sh.rows[1:])
	names := headings(sh.rows[0].text)
	if all != numbers || all != len(names) {
		return nil, false
	}
	for value := range words(sh.rows[1:]) {
		entries = append(entries, entry{name: names[len(entries)], value: value, cell: true})
	}
	// Two lines of a name and a value can have this shape too, if the second name is a number.
	if byRow, paired := sh.entries(); paired && scan.IsNumber(byRow[0].value.text) {
		if _, unknown := sh.resolve(byRow); unknown == nil {
			return nil, false
		}
	}
	if _, unknown := sh.resolve(entries); unknown == nil {
		return entries, true
	}
	// Spreadsheets capitalise headings, which must not turn them into a title.
	for k := range entries {
		entries[k].name = strings.ToLower(entries[k].name)
	}
	_, unknown := sh.resolve(entries)
	return entries, unknown == nil
}

// headings splits a row of names at the first kind of separator that gives several.
func headings(text string) []string {
	for _, separator := range ";\t," {
		reader := csv.NewReader(strings.NewReader(strings.Trim(text, ",;")))
		reader.Comma, reader.TrimLeadingSpace = separator, separator != '\t'
		if names, err := reader.Read(); err == nil && len(names) > 1 {
			return names
		}
	}
	return strings.Fields(text)
}

// splitEntry cuts at the last separator, since a name may hold any.
func splitEntry(r row) (entry, bool) {
	text := strings.TrimRight(r.text, ",; \t")
	at := strings.LastIndexAny(text, " \t,;=")
	if at < 0 {
		return entry{}, false
	}
	name, value := strings.TrimSpace(text[:at]), strings.Trim(string(scan.Plain(nil, []byte(text[at+1:]))), `"`)
	e := entry{name: name, value: row{r.line, value}, cell: text[at] == ',' || text[at] == ';'}
	if e.cell {
		e.name = unquote(name)
	}
	return e, true
}

func unquote(name string) string {
	if len(name) > 1 && name[0] == '"' && name[len(name)-1] == '"' {
		return strings.ReplaceAll(name[1:len(name)-1], `""`, `"`)
	}
	return name
}

// A spelling is a way to name the variables. A name that it lacks is tried once more after refit, unless that is nil.
type spelling struct {
	index func() lookup
	refit func(string) string
}

type lookup func(name string) (u int, found bool)

// numbered knows n names that are a prefix and a number. It needs no table, which for an image would take seconds.
func numbered(prefix string, n int) func() lookup {
	return func() lookup {
		return func(name string) (int, bool) {
			u, err := strconv.Atoi(strings.TrimPrefix(name, prefix))
			return u, err == nil && u >= 0 && u < n && name == prefix+strconv.Itoa(u)
		}
	}
}

// spellings lists the ways in which our writers, and so other tools, name the variables.
func (sh *sheet) spellings(cells bool) (all []spelling) {
	names, n := sh.names, sh.n
	as := func(fit func(string) string) func() lookup {
		return func() lookup {
			spelled, _ := emit.Spell(names, n, fit)
			at := make(map[string]int, n)
			for u, name := range spelled {
				at[name] = u
			}
			return func(name string) (int, bool) {
				u, found := at[name]
				return u, found
			}
		}
	}
	if names == nil {
		return []spelling{{index: numbered("x", n)}, {index: numbered("", n)}}
	}
	if cells {
		all = append(all, spelling{index: as(emit.ForSpreadsheet)})
	}
	for _, fit := range []func(string) string{emit.Printable, emit.ForLP, emit.ForMPS, strings.Clone} {
		all = append(all, spelling{index: as(fit)})
	}
	// Earlier releases knew fewer keywords, and kept longer names.
	return append(all, spelling{as(emit.ForLP), emit.ForLP}, spelling{as(emit.ForMPS), emit.ForMPS})
}

// resolve finds each entry's variable, under the first spelling that knows them
// all. Failing that, it returns the first entry that the best spelling lacks.
func (sh *sheet) resolve(entries []entry) (variables []int, unknown *entry) {
	reached := -1
	for _, spelling := range sh.spellings(len(entries) > 0 && entries[0].cell) {
		at := spelling.index()
		variables = variables[:0]
		for _, e := range entries {
			u, found := at(e.name)
			if !found { // It may be written "name = value" or "name, value".
				u, found = at(unquote(strings.TrimRight(e.name, " \t,;=:")))
			}
			if !found && spelling.refit != nil && !scan.IsNumber(e.name) {
				if now := spelling.refit(e.name); now == "_"+e.name || strings.HasPrefix(e.name, now) {
					u, found = at(now)
				}
			}
			if !found {
				break
			}
			variables = append(variables, u)
		}
		if len(variables) == len(entries) {
			return variables, nil
		}
		reached = max(reached, len(variables))
	}
	return nil, &entries[reached]
}

// assignments turns entries into values for distinct variables, and marks those variables.
func (sh *sheet) assignments(entries []entry) (all []core.Assignment, seen []bool) {
	variables, unknown := sh.resolve(entries)
	if unknown != nil {
		sh.s.FailAt(unknown.value.line, "the problem has no variable called %s", scan.Quote(unknown.name))
	}
	seen = make([]bool, sh.n)
	for k, u := range variables {
		if seen[u] {
			sh.s.FailAt(entries[k].value.line, "the variable %s has a value already", scan.Quote(entries[k].name))
		}
		seen[u] = true
		all = append(all, sh.bits(entries[k].value, u)...)
	}
	return all, seen
}
