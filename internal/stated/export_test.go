package stated

// Kinds names every kind of term that needs no grid. Package grids draws the others.
func Kinds() (names []string) {
	for _, empty := range kinds {
		if _, needsGrid := empty().(interface {
			bind(*domains, func(listing)) error
		}); !needsGrid {
			names = append(names, empty().kind())
		}
	}
	return names
}
