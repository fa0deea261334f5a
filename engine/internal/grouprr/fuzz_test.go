package grouprr_test

import (
	"math"
	"slices"
	"testing"

	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/internal/grouprr/message"
	"github.com/grouprr/grouprr/internal/testenv"
)

// FuzzMessages gives any bytes to each receiver of the literal protocol, both as a whole message and as the
// header of a well-framed one. A user that accepts a download must answer with a finite count.
func FuzzMessages(f *testing.F) {
	const last = 11
	g := generate(csr.ErdosRenyi, last+1, 30, 1)
	plan := testenv.Must(engine.NewPlan(g, engine.Config{Epsilon: 1, Reduction: 8}))
	server := plan.NewServer(0)
	setup := testenv.Must(server.Setup())
	var user *engine.User
	var report []byte
	for i := range last + 1 {
		user = testenv.Must(plan.NewUser(0, i, g.Neighbors(i)))
		report = testenv.Must(user.Report(setup))
		testenv.Must(0, server.ReceiveReport(i, report))
	}
	download := testenv.Must(server.Download(last))
	for _, seed := range [][]byte{setup, report, download, testenv.Must(user.Count(download))} {
		f.Add(seed)
		f.Add(testenv.Must(bitset.Open(seed)).Header)
	}
	rows := testenv.Must(testenv.Must(bitset.Open(download)).Rows(slices.Repeat([]int{plan.Parameters().Groups}, last)))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, input := range [][]byte{data, testenv.Must(bitset.Rice.Encode(nil, data, rows))} {
			_, _ = testenv.Must(plan.NewUser(0, last, nil)).Report(input)
			_, _ = plan.NewServer(0).ReceiveReport(last, input), plan.NewServer(0).ReceiveCount(last, input)
			if answer, err := user.Count(input); err == nil {
				if count, err := message.ParseCount(testenv.Must(bitset.Open(answer)).Header); err != nil || math.IsNaN(count) {
					t.Fatalf("the user answered %v, %v", count, err)
				}
			}
		}
	})
}
