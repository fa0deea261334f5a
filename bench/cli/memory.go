package cli

import "github.com/grouprr/grouprr/internal/sysmem"

// --max-memory sets the collector's limit. This makes that limit reach work that takes none as an argument, such
// as sampling and the exact counts.
func init() { sysmem.OwnCollector() }
