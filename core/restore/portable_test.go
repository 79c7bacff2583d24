package restore

import (
	"crypto/sha256"
	"fmt"
	"image"
	"math/rand/v2"
	"testing"

	"qpbf/internal/numbers"
	"qpbf/internal/stated"
)

func TestTheFunctionIsTheSameOnEveryProcessor(t *testing.T) {
	images := speckled(rand.New(rand.NewPCG(1, 2)), 12, 21, 16)
	for o, want := range map[Options]string{
		{}:                                   "34eb3d68f1f87c51",
		{Radius: 2.5, Alpha: 0.7, Beta: 1.3}: "c2f39138df4abe56",
		{Paper: true, Alpha: 0.7}:            "8123d22fa7cc5c50",
	} {
		f, digest := energyOf(t, images[1:], o, images[0]), sha256.New()
		digest.Write(fmt.Appendln(nil, f.Constant(), f.Linear()))
		for u := range f.N() {
			others, weights := f.Row(u)
			digest.Write(fmt.Appendln(nil, others, weights))
		}
		if got := fmt.Sprintf("%.8x", digest.Sum(nil)); got != want {
			t.Errorf("%+v: got the digest %s, want %s", o, got, want)
		}
	}
}

func TestDeblurringIsTheSameOnEveryProcessor(t *testing.T) {
	rng, img := rand.New(rand.NewPCG(1, 2)), image.NewGray(image.Rect(0, 0, 40, 30))
	for u := range img.Pix {
		img.Pix[u] = uint8(min(230, 90+25*((u%40+u/40)%13)) + rng.IntN(9))
	}
	kernel, err := Square(7, 1.3)
	if err != nil {
		t.Fatal(err)
	}
	p, err := Deblur(t.Context(), img, kernel, DeblurOptions{})
	if err != nil {
		t.Fatal(err)
	}
	g := stated.Of(p).OnGrid()
	digest := sha256.Sum256(fmt.Append(nil, g.Squares.Convolution, numbers.As[float64](g.Neighbours.OffsetWeights), p.Source.Tags))
	if got, want := fmt.Sprintf("%.8x", digest), "b9f0a28e966b26ff"; got != want {
		t.Errorf("got the digest %s, want %s", got, want)
	}
}

func TestAWholeDiagonalIsNotRoundedUp(t *testing.T) {
	for across := range 300 {
		for down := range 300 {
			d, square := int(grid{across + 1, down + 1}.diameter()), across*across+down*down
			if d*d < square || d > 1 && (d-1)*(d-1) >= square {
				t.Fatalf("%d across and %d down give the diameter %d", across, down, d)
			}
		}
	}
}
