// Package graphical reads and writes graphical models: tables on variables with any number of labels.
package graphical
