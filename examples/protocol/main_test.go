package main

import (
	"testing"

	"github.com/grouprr/grouprr/engine/protocoltest"
)

func TestSomeRows(t *testing.T) { protocoltest.Check(t, someRows) }
