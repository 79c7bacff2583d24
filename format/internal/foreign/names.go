package foreign

import (
	"bytes"
	"encoding/json"
	"strconv"
	"strings"

	"qpbf/format/internal/scan"
)

// DeepestJSON bounds how far values nest.
const DeepestJSON = 100

// LabelName names a variable after its label. A number or a list is named by
// its JSON, and so is a string that could be taken for JSON: thus every label
// comes back from [nameLabel] with its type.
func LabelName(s *scan.Scanner, label json.RawMessage) string {
	label = []byte(s.Name(label))
	var text string
	if bytes.HasPrefix(label, []byte(`"`)) && json.Unmarshal(label, &text) == nil && !IsLabel(text) {
		return text
	}
	var compact bytes.Buffer
	_ = json.Compact(&compact, label) // The decoder has checked it.
	return compact.String()
}

// IsLabel reports whether a name is the compact JSON of a number, a list or a string.
func IsLabel(name string) bool {
	var compact bytes.Buffer
	return name != "" && strings.Contains(`-0123456789["`, name[:1]) && !strings.Contains(name, "{") &&
		strings.Count(name, "[") < DeepestJSON/2 && json.Compact(&compact, []byte(name)) == nil && compact.String() == name
}

// CountsFrom reports whether names are first, first+1 and so on.
func CountsFrom(first int, names []string) bool {
	for u, name := range names {
		if name != strconv.Itoa(first+u) {
			return false
		}
	}
	return true
}

// UnlessPositions drops names that only repeat the variables' numbers.
func UnlessPositions(names []string) []string {
	if CountsFrom(0, names) {
		return nil
	}
	return names
}

// Positions maps names to their variables, and fails if one stands twice.
func Positions(s *scan.Scanner, names []string) map[string]int {
	at := make(map[string]int, len(names))
	for u, name := range names {
		if _, twice := at[name]; twice {
			s.FailAt(0, "two variables are called %s", scan.Quote(name))
		}
		at[name] = u
	}
	return at
}
