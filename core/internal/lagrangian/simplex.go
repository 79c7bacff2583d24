package lagrangian

// An entry of the tableau below leastPivot counts as 0. Bland's rule cannot cycle, but rounding could, so there are at most mostPivots.
const leastPivot, mostPivots = 1e-12, 2000

// maximiseLast is the simplex method for a tiny linear program. It finds the x ≥ 0 with the greatest last entry for
// which each row times x is at most the row's own last number, which is not negative. It uses up the rows.
func maximiseLast(rows [][]float64) (x []float64) {
	count := len(rows[0]) - 1
	// The variables from count on are the rows' slacks.
	basic, nonbasic, costs := make([]int, len(rows)), make([]int, count), make([]float64, count+1)
	for j := range nonbasic {
		nonbasic[j] = j
	}
	for i := range basic {
		basic[i] = count + i
	}
	costs[count-1] = -1
	for range mostPivots {
		entering, leaving := -1, -1
		for j, variable := range nonbasic {
			if costs[j] < -leastPivot && (entering < 0 || variable < nonbasic[entering]) {
				entering = j
			}
		}
		var least float64
		for i := 0; i < len(rows) && entering >= 0; i++ {
			if rows[i][entering] <= leastPivot {
				continue
			}
			if ratio := rows[i][count] / rows[i][entering]; leaving < 0 || ratio < least || ratio == least && basic[i] < basic[leaving] {
				leaving, least = i, ratio
			}
		}
		if leaving < 0 {
			break
		}
		pivot(append(rows[:len(rows):len(rows)], costs), leaving, entering)
		basic[leaving], nonbasic[entering] = nonbasic[entering], basic[leaving]
	}
	x = make([]float64, count)
	for i, variable := range basic {
		if variable < count {
			x[variable] = rows[i][count]
		}
	}
	return x
}

// pivot exchanges the variable of a row with that of a column.
func pivot(tableau [][]float64, row, column int) {
	own := tableau[row]
	divisor := own[column]
	own[column] = 1
	for j := range own {
		own[j] /= divisor
	}
	for i, other := range tableau {
		if factor := other[column]; i != row && factor != 0 {
			other[column] = 0
			for j := range other {
				other[j] -= float64(factor * own[j])
			}
		}
	}
}
