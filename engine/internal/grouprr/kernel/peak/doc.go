// Package peak does the most that a processor's arithmetic units can, as a yardstick for the kernels.
package peak
