// Package peak measures how far the kernels are from the most that the processor's vector units can do.
package peak
