package stated

// Kinds names every kind of term.
func Kinds() (names []string) {
	for _, empty := range kinds {
		names = append(names, empty().kind())
	}
	return names
}
