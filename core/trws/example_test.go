package trws_test

import (
	"context"
	"fmt"
	"log"

	"qpbf/core"
	"qpbf/core/trws"
)

func ExampleSolve() {
	// No labeling cuts all three edges of a triangle, but the bound cannot tell.
	b := core.NewBuilder(3)
	for u := range 3 {
		b.AddCut(u, (u+1)%3, -1)
	}
	f, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	p := &core.Problem{Function: f}
	if err := trws.Solve(context.Background(), p, trws.Options{}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(*p.LowerBound, "<=", p.Energy(p.Labeling))
	// Output: -3 <= -2
}
