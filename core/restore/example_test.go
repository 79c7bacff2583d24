package restore_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"qpbf/core"
	"qpbf/core/bp"
	"qpbf/core/restore"
)

// bar draws an upright stroke, three pixels wide, in an image of 10×4.
func bar(left int) restore.Image {
	img := restore.Image{Width: 10, Height: 4, Pixels: make(core.Labeling, 40)}
	for row := range slices.Chunk(img.Pixels, img.Width) {
		copy(row[left:], core.Labeling{1, 1, 1})
	}
	return img
}

func Example() {
	ctx := context.Background()
	prior, err := restore.Learn(ctx, []restore.Image{bar(2), bar(4), bar(5)}, restore.Options{})
	if err != nil {
		log.Fatal(err)
	}
	noisy := bar(3)
	noisy.Pixels[14], noisy.Pixels[28] = 0, 1 // a hole and a speck
	p, err := prior.Problem(noisy)
	if err != nil {
		log.Fatal(err)
	}
	if err := bp.Solve(ctx, p, bp.Options{}); err != nil {
		log.Fatal(err)
	}
	for u := 0; u < 40; u += 10 {
		fmt.Println(noisy.Pixels[u:u+10], p.Labeling[u:u+10])
	}
	// Output:
	// 0001110000 0001110000
	// 0001010000 0001110000
	// 0001110010 0001110000
	// 0001110000 0001110000
}
