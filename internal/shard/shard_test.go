package shard

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
)

func TestEachVisitsEveryItemOnce(t *testing.T) {
	for _, n := range []int{0, 1, 7, 5000, 50_001} {
		visits := make([]atomic.Int32, n)
		err := Each(t.Context(), 3, n, func(i int) int64 { return int64(i % 5 * i) }, func(_ int, r Range) error {
			for i := r.From; i < r.To; i++ {
				visits[i].Add(1)
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
		for i := range visits {
			if got := visits[i].Load(); got != 1 {
				t.Fatalf("n=%d: item %d visited %d times", n, i, got)
			}
		}
	}
}

func TestSplitBalancesByWork(t *testing.T) {
	const n = 100000
	share := int64(n * (n - 1) / 2 / (2 * tasksPerWorker))
	for _, r := range Split(n, 2, func(i int) int64 { return int64(i) }) {
		if r.Work > share+n {
			t.Fatalf("range %+v exceeds the share %d by more than one item", r, share)
		}
	}
}

func TestRunStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	ran := 0
	err := Run(ctx, 1, 100, func(_, _ int) error { ran++; cancel(); return nil })
	if !errors.Is(err, context.Canceled) || ran != 1 {
		t.Fatalf("ran %d tasks, error %v", ran, err)
	}
}

func TestRunTurnsAPanicIntoAnError(t *testing.T) {
	err := Run(t.Context(), 2, 4, func(_, _ int) error { panic("boom") })
	if err == nil || !strings.Contains(err.Error(), "boom") {
		t.Fatalf("got %v", err)
	}
}

func TestForHandsAWorkersPanicToTheCaller(t *testing.T) {
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.Contains(cause, "task 5 broke") {
			t.Errorf("the caller recovered %s", cause)
		}
	}()
	For(3, 9, func(_, task int) {
		if task == 5 {
			panic("task 5 broke")
		}
	})
}
