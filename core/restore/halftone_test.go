package restore_test

import (
	"image"
	"math"
	"testing"

	"qpbf/core/restore"
	"qpbf/internal/stated"
)

func TestAHalftoneLooksLikeItsImage(t *testing.T) {
	const band = 16
	rng, grey := seeded(), image.NewGray(image.Rect(0, 0, sceneWidth, sceneHeight))
	shades := []int{30, 90, 150, 210}
	for k := range shades {
		shades[k] += rng.IntN(15)
	}
	for u := range grey.Pix {
		grey.Pix[u] = uint8(shades[u%sceneWidth/band])
	}
	p := must(restore.Halftone(grey, must(restore.Square(9, 1.2)), restore.HalftoneOptions{Start: true}))
	threshold := stated.Values(p)
	dots := solved(t, p)
	// miss is how much darker an area of the labeling is than that of the image, from -1 to 1.
	miss := func(x []int64, area image.Rectangle) (mean float64) {
		for u, shade := range grey.Pix {
			if image.Pt(u%sceneWidth, u/sceneWidth).In(area) {
				mean += (float64(x[u]) - 1 + float64(shade)/255) / float64(area.Dx()*area.Dy())
			}
		}
		return mean
	}
	var near, far float64
	for k := range sceneWidth * sceneHeight / 16 {
		block := image.Rect(0, 0, 4, 4).Add(image.Pt(k%(sceneWidth/4), k/(sceneWidth/4)).Mul(4))
		near, far = near+math.Abs(miss(dots, block)), far+math.Abs(miss(threshold, block))
	}
	// Dots thrown at random would come to a third.
	if near > far/5 {
		t.Errorf("the dots are out by %.1f, and the threshold by %.1f", near, far)
	}
	for k, shade := range shades {
		if got := miss(dots, image.Rect(k*band, 0, (k+1)*band, sceneHeight)); math.Abs(got) > 0.02 {
			t.Errorf("the shade %d is out by %.3f", shade, got)
		}
	}
}
