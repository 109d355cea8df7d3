package cg

import (
	"fmt"
	"strings"

	"sprestore/internal/typo"
)

// FindMethod finds a method by name, in any letter case. Its error suggests the nearest name.
func FindMethod(name string) (*Method, error) {
	return find("method", name, methods, func(m *Method) string { return m.Name })
}

// FindSearch finds a line search by name, in any letter case. Its error suggests the nearest name.
func FindSearch(name string) (*Search, error) {
	return find("line search", name, searches, func(s *Search) string { return s.Name })
}

// synonyms are the papers' names for methods that are spelled too differently for a typo's distance to find.
var synonyms = [][2]string{{"rmil*", "rmil-abs"}, {"cg_descent", "hz"}, {"cg-descent", "hz"}, {"pr", "prp"}}

func find[T any](what, name string, known []*T, nameOf func(*T) string) (*T, error) {
	lower := strings.ToLower(name)
	var names []string
	for _, k := range known {
		if nameOf(k) == lower {
			return k, nil
		}
		names = append(names, nameOf(k))
	}
	for _, pair := range synonyms {
		if lower == pair[0] {
			lower = pair[1]
		}
	}
	// A name with nothing in common suggests nothing.
	if nearest := typo.Nearest(lower, names, len(lower), 4); nearest != "" {
		return nil, fmt.Errorf("unknown %s %q; did you mean %q?", what, name, nearest)
	}
	return nil, fmt.Errorf("unknown %s %q; choose from %s", what, name, strings.Join(names, ", "))
}
