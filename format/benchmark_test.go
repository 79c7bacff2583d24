package format_test

import (
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/format"
)

func benchmarkFormats(b *testing.B, run func(name string, p *core.Problem, written string)) {
	random := rand.New(rand.NewPCG(7, 8))
	p := randomProblem(random, 1500, func() float64 { return float64(random.IntN(201) - 100) })
	for _, name := range problemFormats() {
		b.Run(name, func(b *testing.B) {
			written, _ := write(b, name, p)
			for b.Loop() {
				run(name, p, written)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*p.Function.M()), "ns/pair")
		})
	}
}

func BenchmarkRead(b *testing.B) {
	benchmarkFormats(b, func(name string, _ *core.Problem, written string) {
		problems, _, err := readAll(written, format.ReadOptions{Format: name})
		must(problems, err)
	})
}

func BenchmarkWrite(b *testing.B) {
	benchmarkFormats(b, func(name string, p *core.Problem, _ string) { write(b, name, p) })
}
