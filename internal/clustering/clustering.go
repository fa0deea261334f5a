// Package clustering is the arithmetic of the clustering coefficient, which protocols and outside programs share.
package clustering

// Share names the parameter that is the share of ε for the 2-stars.
const Share = "star_share"

// Coefficient returns three times the triangles over the 2-stars. Noisy counts can give a ratio that no graph has, so
// it is kept from 0 to 1, and is 0 where the 2-stars are not above 0.
func Coefficient(triangles, twoStars float64) float64 {
	if twoStars <= 0 {
		return 0
	}
	return min(max(3*triangles/twoStars, 0), 1)
}
