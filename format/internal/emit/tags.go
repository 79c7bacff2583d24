package emit

import (
	"strconv"
	"strings"
)

// A reader leaves these tags on a problem, since another solver's answer to the same file cannot be read without them.
const (
	// ZeroTag is the spin that the label 0 stands for in such an answer, where that is not -1.
	ZeroTag = "label0"
	// ConstantsTag lists the file's columns that are no variables of the problem.
	ConstantsTag = "constants"
)

// AppendConstant adds a column to the value of ConstantsTag. Its place counts all columns, from 0.
func AppendConstant(tag []byte, name string, place int) []byte {
	if len(tag) > 0 {
		tag = append(tag, '|')
	}
	return append(tag, strings.ReplaceAll(Escape(name), "|", "%7C")+"@"+strconv.Itoa(place)...)
}

// Constants has the place of each column in the value of ConstantsTag, by its name.
func Constants(tag string) map[string]int {
	places := map[string]int{}
	for item := range strings.SplitSeq(tag, "|") {
		at := strings.LastIndexByte(item, '@')
		if place, err := strconv.Atoi(item[at+1:]); at >= 0 && err == nil {
			places[Unescape(item[:at])] = place
		}
	}
	return places
}
