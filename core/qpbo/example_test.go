package qpbo_test

import (
	"context"
	"fmt"
	"log"

	"qpbf/core"
	"qpbf/core/qpbo"
)

func ExampleSolve() {
	// No labeling satisfies the triangle of the first three variables, so roof
	// duality leaves them open. It fixes the fourth.
	b := core.NewBuilder(4)
	b.AddCut(0, 1, -1)
	b.AddCut(1, 2, -1)
	b.AddCut(0, 2, -1)
	b.AddLinear(3, -2)
	f, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	p := &core.Problem{Function: f}
	if err := qpbo.Solve(context.Background(), p, qpbo.Options{}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("bound %v, fixed %+v\n", *p.LowerBound, p.Fixed)

	if err := qpbo.Solve(context.Background(), p, qpbo.Options{Probe: true, Improve: true}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("energy %v, proven %v\n", p.Energy(p.Labeling), p.Optimal())
	// Output:
	// bound -5, fixed [{Variable:3 Value:1}]
	// energy -4, proven true
}
