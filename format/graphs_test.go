package format_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"qpbf/format"
)

// A graph has a weight for each edge, and 0 for each other pair. No node is isolated.
type graph struct {
	names   []string
	weights [][]float64
}

func randomGraph(random *rand.Rand, names []string, weight func() float64) graph {
	n := 3 + random.IntN(len(names)-2)
	g := graph{names: names[:n]}
	for u := range n {
		g.weights = append(g.weights, make([]float64, n))
		for v, parent := 0, random.IntN(max(u, 1)); v < u; v++ {
			if v == parent || random.IntN(2) == 0 {
				w := weight()
				g.weights[u][v], g.weights[v][u] = w, w
			}
		}
	}
	return g
}

func (g graph) largestCut() (largest float64) {
	for side := range 1 << len(g.names) {
		cut := 0.0
		for u, row := range g.weights {
			for v, w := range row {
				cut += w * float64(side>>u&^(side>>v)&1)
			}
		}
		largest = max(largest, cut)
	}
	return largest
}

// edges has a row for each edge: its ends, then what rest makes of its weight.
func (g graph) edges(rest func(w string) []string) (rows [][]string) {
	for u, row := range g.weights {
		for v, w := range row {
			if v > u && w != 0 {
				rows = append(rows, append([]string{g.names[u], g.names[v]}, rest(fmt.Sprint(w))...))
			}
		}
	}
	return rows
}

func (g graph) adjacency() (rows [][]string) {
	for _, row := range g.weights {
		rows = append(rows, strings.Fields(strings.Trim(fmt.Sprint(row), "[]")))
	}
	return rows
}

// frame lays out rows as pandas does. The header and the index may be nil.
func frame(header, index []string, rows [][]string, separator string) string {
	var text strings.Builder
	line := func(lead, cells []string) {
		cells = slices.Concat(lead, cells)
		for k, cell := range cells {
			if strings.Contains(cell, separator) {
				cells[k] = `"` + cell + `"`
			}
		}
		text.WriteString(strings.Join(cells, separator) + "\n")
	}
	if header != nil {
		line(make([]string, min(len(index), 1)), header)
	}
	for k, row := range rows {
		line(index[min(k, len(index)):min(k+1, len(index))], row)
	}
	return text.String()
}

// writings has the graph in every shape that networkx and pandas give it. Each maps to a part of
// the message that excuses a wrong cut, if the same text could be another graph.
func (g graph) writings(separator string, weighted bool) map[string]string {
	texts := map[string]string{}
	weight, dict, header := func(string) []string { return nil }, func(string) []string { return []string{"{}"} }, []string{"source", "target"}
	if weighted {
		weight, dict = func(w string) []string { return []string{w} }, func(w string) []string { return []string{"{'weight': " + w + ", 'a': 'b;c'}"} }
		header = append(header, "weight")
	}
	for _, rest := range []func(string) []string{weight, dict} {
		text := strings.ReplaceAll(frame(nil, nil, g.edges(rest), "\t"), "\t", separator)
		if texts[text] = ""; separator == " " && strings.Contains(g.names[0], " ") && g.names[0][0] != '(' {
			texts[text] = "split at its blanks"
		}
	}
	edges := g.edges(weight)
	numbers := make([]string, len(edges))
	for k := range numbers {
		numbers[k] = strconv.Itoa(k)
	}
	coloured := g.edges(func(w string) []string { return append([]string{"dark red"}, weight(w)...) })
	for _, index := range [][]string{nil, numbers} {
		texts[frame(header, index, edges, separator)] = ""
		texts[frame(slices.Insert(slices.Clone(header), 2, "colour"), index, coloured, separator)] = ""
		texts[frame(nil, index, edges, separator)] = ""
	}
	if _, err := strconv.Atoi(g.names[0]); err == nil && !weighted {
		texts[frame(nil, numbers, edges, separator)] = "could be a row's number and two nodes"
	}
	for _, header := range [][]string{nil, g.names} {
		for _, index := range [][]string{nil, g.names} {
			texts[frame(header, index, g.adjacency(), separator)] = ""
		}
	}
	return texts
}

func TestGraphsAsNetworkxAndPandasWriteThem(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	weights := []func() float64{
		func() float64 { return 1 },
		func() float64 { return float64(1 + random.IntN(7)) },
		func() float64 { return float64(random.IntN(20)-5)/2 + 0.25 },
	}
	for _, names := range []string{"0|1|2|3|4|5", "0|3|1|7|2|5", "a|b|c|d|e|f", "u|v|w|i|j|k", "New York|Boston|c|Los Angeles|C#|Reno",
		"node 0|node 1|node 2|node 3|node 4|node 5", "(0, 0)|(0, 1)|(1, 0)|(1, 1)|(2, 0)|(2, 1)"} {
		for _, separator := range []string{" ", ",", ";", "\t", "|"} {
			for kind, weight := range weights {
				g := randomGraph(random, strings.Split(names, "|"), weight)
				for text, excuse := range g.writings(separator, kind > 0) {
					problems, messages, err := readAll(text, format.ReadOptions{Format: "maxcut"})
					if err == nil && bestObjective(problems[0]) == g.largestCut() {
						continue
					}
					if messages += fmt.Sprint(err); excuse == "" || !strings.Contains(messages, excuse) {
						t.Errorf("%q does not give the cut %v: %s", text, g.largestCut(), messages)
					}
				}
			}
		}
	}
}

// graphFiles have n variables and the optimum best. They are graphs unless from says otherwise.
var graphFiles = []struct {
	from, text string
	n          int
	best       float64
	warning    string
}{
	{text: "p edge 3 4 / e 1 2 / e 2 1 / e 2 3 / e 3 2", n: 3, best: 2},
	{text: "p edge 3 2 / e 1 2 4 / e 2 1 4 / e 2 3 1 / e 3 2 1", n: 3, best: 5},
	{text: "p edge 3 3 / e 1 2 / e 2 3 / e 2 1", n: 3, best: 2, warning: "counts once"},
	{text: "p edge 2 2 / e 1 2 3 / e 2 1 4", n: 2, best: 7, warning: "were added"},
	{text: "a b 2 / b a 2 / b d 3 / d b 3", n: 3, best: 5, warning: "twice as large"},
	{text: "a b 2 / b a 2 / b d 3", n: 3, best: 7, warning: "were added"},
	{text: "a b 2 / b a 3", n: 2, best: 5, warning: "were added"},
	{text: "3 4 / 1 2 2 / 2 1 2 / 2 3 3 / 3 2 3", n: 3, best: 5, warning: "twice as large"},
	{text: "4 2 / 1 2 / 2 1 / 2 3 / 3 2", n: 4, best: 2, warning: "twice as large"},
	{text: "source,target,weight / 0,1,2 / 1,0,2", n: 2, best: 2, warning: "twice as large"},
	{text: "{(0, 1): 2, (1, 0): 2}", n: 2, best: 2, warning: "twice as large"},
	{from: "ising", text: "0 1 2 / 1 0 2", n: 2, best: -4},

	{text: "5 / 0 1 / 1 2 / 0 2", n: 5, best: 2},
	{text: "3 / 1 2 4 / 2 3 1 / 1 3 2", n: 3, best: 6},
	{text: "4 / 2 / 0 1 / 1 2", n: 4, best: 2},
	{text: "2 / 0 1 / 1 2", n: 3, best: 2},
	{text: "3 / a b / b d", n: 3, best: 2},
	{text: "4 / 0 1 1 0 / 1 0 1 0 / 1 1 0 1 / 0 0 1 0", n: 4, best: 3},
	{from: "ising", text: "3 / 1 2 1 / 2 3 -2 / 1 0.5", n: 3, best: -3.5},

	{text: "Source,Target,Type,Id,Weight,Label / a,b,Undirected,0,2, / b,d,Undirected,1,3,x", n: 3, best: 5},
	{text: "source,target,key,weight / a,b,0,2 / a,b,1,3", n: 2, best: 5, warning: "were added"},
	{text: "source,target,weight,year / 0,1,2,1990 / 1,2,3,1991 / 2,3,4,1992 / 0,3,1,1993", n: 4, best: 10, warning: `"year" was left aside`},
	{text: "from,to,km / 0,1,2 / 1,2,3 / 0,2,4", n: 3, best: 7, warning: "km"},
	{text: "1 2 5 1700 / 1 3 2 1701 / 2 3 1 1702 / 3 4 1 1703", n: 5, best: 8, warning: "column 3 was taken for the weight"},
	{text: "a,b,5,red / b,d,2,blue", n: 3, best: 7, warning: "column 3 was taken for the weight"},
	{from: "csv", text: "i,j,w,note / 0,1,-2,x / 1,1,1,y", n: 2, best: -1},
	{from: "csv", text: "i,j,v,w / 1,0,0,0 / 0,-1,0,0 / 0,0,1,-5 / 0,0,0,1", n: 4, best: -4},

	{text: "person,friend / 0,1 / 1,2", n: 3, best: 2, warning: "skipped the header"},
	{text: "person,friend / a,b", n: 4, best: 2, warning: "if it is a header"},
	{text: "source target / source a / a target", n: 3, best: 2, warning: "if it is a header"},
	{text: "town,other,km / a,b,3", n: 2, best: 3, warning: "skipped the header"},
	{text: ",0,1 / 0,a,b / 1,b,d", n: 3, best: 2, warning: "skipped the header"},
	{text: "0,1 / a,b / b,d", n: 3, best: 2, warning: "skipped the header"},
	{text: "source target / 1 a b / 2 b d", n: 3, best: 2},
	{text: "target,source / a,b", n: 2, best: 1},
	{text: "7,a,b / 3,b,d", n: 3, best: 2},
	{text: "The graph of my study / 0 1 / 1 2", n: 3, best: 2, warning: "skipped the title"},
	{from: "edges", text: "source,target / a,b", n: 2, best: 1},
	{from: "edges", text: "0 0 1 / 1 0 2", n: 2, best: 2},
	{from: "edges", text: "0 1 1 / 1 0 2 / 1 2 0", n: 3, best: 3, warning: "were added"},

	{text: "a b 1,5 / b d 2", n: 3, best: 3.5},
	{text: "a;b;1,5 / b;d e;2", n: 3, best: 3.5},
	{text: "a b\t5 / b d\t1", n: 3, best: 6, warning: "could be split at their tabs"},
	{text: "a|x,b,5 / b,d|y,2", n: 3, best: 7},
	{text: "c made by x, y / a,b,1", n: 2, best: 1, warning: "skipped as a comment"},
	{text: "a\tb\t1 / c a 2", n: 3, best: 3},
	{text: "0,0 0,1 / 0,1 1,1", n: 3, best: 2},
	{text: "0 1\t5 / 0,2,1 / 2;3;1,5 / 3\t\t4 2 # a note", n: 5, best: 9.5},
	{text: "item #1,C#,2 # a note / C#,c minor,3 / c minor,item #1,1", n: 3, best: 5},
	{from: "ising", text: "spin 1,spin 2,3 / spin 2,-1", n: 2, best: -4},
}

func TestGraphFiles(t *testing.T) {
	for _, c := range graphFiles {
		o := format.ReadOptions{Format: c.from}
		if c.from == "" {
			o.Format = "maxcut"
		}
		problems, warnings, err := readAll(lines(c.text), o)
		if err != nil {
			t.Errorf("%s: %v", c.text, err)
		} else if p := problems[0]; p.Function.N() != c.n || bestObjective(p) != c.best {
			t.Errorf("%s: %d variables and the optimum %v, want %d and %v", c.text, p.Function.N(), bestObjective(p), c.n, c.best)
		}
		if !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: the warnings are %q, want %q", c.text, warnings, c.warning)
		}
	}
	if names := read(t, "maxcut", lines("b a / d a")).Source.Names; strings.Join(names, "") != "bad" {
		t.Errorf("the names are %q, and not in the order in which they appear", names)
	}
}

func TestGraphFilesThatAreRefused(t *testing.T) {
	for text, cause := range map[string]string{
		"3 / 0 1 / 1 7":      "line 1: the counts are wrong",
		"7 3":                "--from edges",
		"a,b,x / b,d,2":      `line 1: the weight "x"`,
		"0,1,2 / 0,,5":       "line 2: the second node is missing",
		"weight,a,b / 5,0,1": "call them source, target and weight",
		"a,b,km,min / x,y,1,2 / y,z,3,4 / z,t,5,6 / t,x,1,1 / x,z,2,2": "call them source, target and weight",
		",a,b,c / a,n/a,1,1 / b,1,0,1 / c,1,1,0":                       `"n/a"`,
		"source,target,km,min / a,b,1,2":                               "call that column weight",
		"source,target / 1,2,5 / 1,3,4":                                "add the heading weight, or index",
		"source,target / a,#b / #b,d":                                  "line 3: this line may be a comment",
		"source,target,weight / #a,#b,1":                               "line 2: this line may be a comment",
		"0 1 1 0 / 0 0 1 0 / 1 1 0 1 / 0 0 1 0":                        "both triangles",
		"0 1 x 0 / 1 0 1 0 / 1 1 0 1 / 0 0 1 0":                        `"x"`,
	} {
		_, _, err := readAll(lines(text), format.ReadOptions{Format: "maxcut"})
		wantError(t, err, cause)
	}
}

func TestEdgesInASpreadsheetAreNoMatrix(t *testing.T) {
	for _, text := range []string{",source,target / 0,0,1 / 1,0,2 / 2,1,2", "source,target / a,b / a,d", "New York,Reno,5 / Reno,Boston,1"} {
		_, _, err := readAll(lines(text), format.ReadOptions{Name: "graph.csv"})
		wantError(t, err, "say --from maxcut")
	}
}

func TestSpinsUnderTheirCount(t *testing.T) {
	for text, best := range map[string]float64{"5 / 0 1 1 / 1 2 -2": -3, "3 / 0 1 1 / 1 2 -2": -3, "3 / 0 0.5 / 0 1 1": -1.5} {
		if problems, _, err := readAll(lines(text), format.ReadOptions{Spins: true}); err != nil || bestObjective(problems[0]) != best {
			t.Errorf("%s: %v, want the minimum %v", text, err, best)
		}
	}
}

func FuzzGraphs(f *testing.F) {
	for _, c := range graphFiles {
		f.Add(lines(c.text))
	}
	f.Add(lines(`,source,target / 0,"(0, 1)","a ""b"""`))
	f.Fuzz(func(t *testing.T, input string) {
		for _, from := range []string{"maxcut", "edges", "ising", "csv"} {
			checkAnyInput(t, from, input)
		}
	})
}
