package kernel

import "runtime"

// onARM is set where the vector form is NEON, whose narrow way has constants of its own, and which has no wide way.
const onARM = runtime.GOARCH == "arm64"

// narrow_arm64.h explains these.
const (
	rounder     = 1.5 * (1 << 23)
	rounderBits = 0x4b400000
	floatOne    = 0x3f800000
	// halfMantissa is half of what a fraction loses at most when it is cut to 23 bits. Adding it first centres that error.
	halfMantissa = 1 << 8
)

// neonWay is the floats of the narrow way in NEON.
type neonWay struct {
	centre    float32 // takes 1 + (r + ½)/p to (r − ⌊m/2⌋ + ¼)/p
	prime     float32
	perGroup  float32 // p/m
	unrounder float32 // less m·(rounder + q) is rounder − m·q
}

func newNEONWay(prime, groups int) neonWay {
	p, m := float64(prime), float64(groups)
	return neonWay{
		centre:    float32(1 + (float64(groups/2)+0.25)/p),
		prime:     float32(p),
		perGroup:  float32(p / m),
		unrounder: float32(rounder * (m + 1)),
	}
}
