// Package planted has no code. Its test plants privacy bugs in a copy of the command, and checks that the audit finds
// each. Run it with make planted.
package planted
