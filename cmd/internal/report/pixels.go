package report

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"qpbf/cmd/internal/picture"
	"qpbf/core"
	"qpbf/internal/stated"
)

// WrongPixels is the share of p's labels that differ from the clean image, or
// nil without a labeling. clean is the image, or a folder that has it under the
// name in p's "image" tag.
func WrongPixels(p *core.Problem, clean string) (*float64, error) {
	width, height := p.Source.Width, p.Source.Height
	if width == 0 || stated.Encoded(p) {
		return nil, errors.New("--clean needs a problem whose variables are pixels with two labels")
	}
	path, err := findImage(clean, p.Source.Tags["image"])
	if err != nil {
		return nil, err
	}
	img, err := picture.Load(path)
	if err != nil {
		return nil, err
	}
	// The noisy image may have been scaled down.
	if w, h := picture.Fit(img, max(width, height)); w != width || h != height {
		return nil, fmt.Errorf("%s has %d×%d pixels, and the problem %d×%d", path, img.Rect.Dx(), img.Rect.Dy(), width, height)
	}
	values := stated.Values(p)
	if values == nil {
		return nil, nil
	}
	wrong := 0
	for u, label := range picture.Labeling(picture.Shrink(img, width, height)) {
		wrong += int(int64(label) ^ values[u])
	}
	return new(float64(wrong) / float64(width*height)), nil
}

func findImage(clean, tag string) (string, error) {
	info, err := os.Stat(clean)
	if err != nil || !info.IsDir() {
		return clean, err
	}
	if tag == "" {
		return "", fmt.Errorf("no image tag says which image in %s is the clean one", clean)
	}
	// The tag comes from the input, and must not lead out of the folder.
	return filepath.Join(clean, filepath.Base(tag)), nil
}
