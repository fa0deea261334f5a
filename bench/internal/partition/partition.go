// Package partition splits a list into groups, and picks from it. Everything keeps the list's order.
package partition

// By splits items by a key, in the order in which the keys first occur.
func By[T any, K comparable](items []T, key func(T) K) (groups [][]T) {
	places := map[K]int{}
	for _, item := range items {
		k := key(item)
		if _, seen := places[k]; !seen {
			places[k] = len(groups)
			groups = append(groups, nil)
		}
		groups[places[k]] = append(groups[places[k]], item)
	}
	return groups
}

// Where returns a new list of the items that pass a test.
func Where[T any](items []T, test func(T) bool) (passed []T) {
	for _, item := range items {
		if test(item) {
			passed = append(passed, item)
		}
	}
	return passed
}

// Distinct returns the keys of items, each once and without the zero value.
func Distinct[T any, K comparable](items []T, key func(T) K) (keys []K) {
	var zero K
	seen := map[K]bool{zero: true}
	for _, item := range items {
		if k := key(item); !seen[k] {
			seen[k] = true
			keys = append(keys, k)
		}
	}
	return keys
}
