// Package array reads and writes matrices: those of NumPy, Matrix Market, spreadsheets and Python.
package array
