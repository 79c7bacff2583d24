package anneal_test

import (
	"context"
	"fmt"
	"log"

	"qpbf/core"
	"qpbf/core/anneal"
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
	if err := anneal.Solve(context.Background(), p, anneal.Options{}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.Energy(p.Labeling), p.Optimal())
	// Output: -4 false
}
