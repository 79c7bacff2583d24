package result

import (
	"fmt"
	"strings"

	"qpbf/format/internal/foreign/array"
)

// takeSample restates a Python dict of values as the rows of labels-csv.
func (sh *sheet) takeSample() {
	sh.rows = []row{{1, csvHeader}}
	array.ReadSample(sh.s, func(line int, name string, value float64) {
		sh.rows = append(sh.rows, row{line, fmt.Sprintf(`"%s",%v`, strings.ReplaceAll(name, `"`, `""`), value)})
		if len(sh.rows) > 1+max(sh.n, sh.p.Function.N()) {
			sh.s.FailAt(line, "there are too many values for %d variables", sh.n)
		}
	})
}
