// Command grouprr benchmarks triangle and 4-cycle counting under edge local differential privacy.
package main

import "github.com/grouprr/grouprr/bench/cli"

func main() { cli.Main() }
