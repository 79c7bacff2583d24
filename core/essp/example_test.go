package essp_test

import (
	"context"
	"fmt"
	"log"

	"qpbf/core"
	"qpbf/core/essp"
)

// This finds the maximum cut of a ring of five.
func Example() {
	b := core.NewBuilder(5)
	for u := range 5 {
		b.AddCut(u, (u+1)%5, -1)
	}
	f, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	p := &core.Problem{Function: f}
	if err := essp.Solve(context.Background(), p, essp.Options{}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.Energy(p.Labeling), p.Optimal())
	// Output: -4 true
}
