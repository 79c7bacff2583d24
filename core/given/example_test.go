package given_test

import (
	"context"
	"fmt"
	"log"

	"qpbf/core"
	"qpbf/core/given"
)

func ExampleSolve() {
	b := core.NewBuilder(2)
	b.AddProduct(0, 1, -3)
	f, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	p := &core.Problem{Function: f}
	for _, x := range []core.Labeling{{1, 1}, {0, 1}} {
		if err := given.Solve(context.Background(), p, given.Options{Labeling: x}); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Println(p.Labeling, p.Stages[1].Note)
	// Output: 11 kept the incoming labeling, which is better: its energy is -3, not 0
}
