package format

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
	"qpbf/format/internal/text"
)

// previewLines is how many lines, comments apart, recognition looks at.
const previewLines = 24

// splitName gives a path's base name without the extensions of compression and
// of formats, and the format's extension in lower case.
func splitName(path string) (stem, extension string) {
	if path == "" {
		return "", ""
	}
	stem = filepath.Base(path)
	if last := filepath.Ext(stem); slices.Contains([]string{".gz", ".zst", ".bz2"}, strings.ToLower(last)) {
		stem = strings.TrimSuffix(stem, last)
	}
	last := filepath.Ext(stem)
	if extension = strings.ToLower(last); byExtension(extension) != nil || extension == ".txt" || extension == ".json" {
		stem = strings.TrimSuffix(stem, last)
	}
	return stem, extension
}

func byExtension(extension string) *codec {
	for k := range codecs {
		if codecs[k].open != nil && slices.Contains(codecs[k].extensions, extension) {
			return &codecs[k]
		}
	}
	return nil
}

// recognise settles a text's format by its content, then by its extension.
func recognise(s *scan.Scanner, extension string) (*codec, error) {
	var fits []string
	var certain bool
	s.Preview(func() { fits, certain = candidates(s) })
	told := byExtension(extension)
	switch {
	case !s.OK():
		return nil, s.Err()
	case certain && len(fits) == 1:
		return find(fits[0]), nil
	case told != nil && (!certain || slices.Contains(fits, told.name)):
		return told, nil
	case certain:
		return &codec{open: readOne(foreign.ReadIfLG)}, nil
	case len(fits) > 0:
		return nil, errors.New("the content does not settle the format: say --from " + strings.Join(fits, " or --from "))
	}
	return nil, fmt.Errorf("the format is not recognised: say --from with one of %s", names(func(i Info) bool { return i.Read }))
}

// candidates lists the formats that the first lines fit. certain is set when
// they bear the mark of those formats.
func candidates(s *scan.Scanner) (fits []string, certain bool) {
	var widths []int
	for k := 0; k < previewLines && len(widths) < 3 && s.Next(); k++ {
		words := s.Peek()
		if scan.Numbers(words) {
			widths = append(widths, len(words))
		} else if fits := marked(words); fits != nil {
			return fits, true
		}
	}
	switch {
	case slices.Equal(widths, []int{1, 2, 3}):
		return []string{"orlib"}, true
	case len(widths) > 0 && widths[0] == 2:
		return []string{"maxcut", "biqmac", "mqlib"}, false
	}
	return nil, false
}

func marked(words []string) []string {
	switch {
	case text.Begins(words):
		return []string{"text"}
	case foreign.BeginsQUBO(words):
		return []string{"qubo"}
	case foreign.BeginsUAI(words):
		return []string{"uai", "lg"}
	case foreign.BeginsKolmogorov(words):
		return []string{"kolmogorov"}
	}
	return nil
}
