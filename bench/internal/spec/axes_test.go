package spec

import (
	"encoding/json"
	"reflect"
	"slices"
	"testing"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/testenv"
)

// These tests fail if a new axis is missing from one of its three places, where its values would be pooled in silence.

func TestEveryAxisHasItsListInASpec(t *testing.T) {
	unlisted := []*axes.Axis{axes.Graph, axes.Algorithm, axes.Code, axes.Warmup} // each has a key of another kind
	for _, a := range axes.All {
		listed := slices.ContainsFunc(new(Spec).axes(), func(own specAxis) bool { return own.shown == a })
		if !listed && a.Role != axes.Origin && !slices.Contains(unlisted, a) {
			t.Errorf("Spec.axes lacks %s", a.Name)
		}
	}
}

// change gives a zero value another one.
func change(value reflect.Value) {
	switch {
	case value.Kind() == reflect.Array:
		change(value.Index(0))
	case value.Kind() == reflect.String:
		value.SetString("other")
	case value.Kind() == reflect.Bool:
		value.SetBool(true)
	default:
		value.Set(reflect.ValueOf(1).Convert(value.Type()))
	}
}

func TestEveryFieldOfASettingReachesTheTableOfAxesAndTheEngine(t *testing.T) {
	var (
		// A program's other checksum covers Program, a trial's result shows Exact and Wire, and each parameter is an axis.
		notInTable = []string{"Program", "Exact", "Wire", "Values"}
		// The runner itself acts on these.
		notInConfig = []string{"Algorithm", "Program", "Code", "Kernel", "Warmup", "Exact"}
	)
	key := func(s axes.Setting) string { return axes.Key(new(s.Trial()), axes.All) }
	var zero axes.Setting
	for field := range reflect.TypeFor[axes.Setting]().Fields() {
		var s axes.Setting
		switch field.Name {
		case "Algorithm":
			s.Algorithm = engine.Named("other")
		case "Values":
			s.Values = s.Values.With("other", 1)
		default:
			change(reflect.ValueOf(&s).Elem().FieldByIndex(field.Index))
		}
		if key(s) == key(zero) && !slices.Contains(notInTable, field.Name) {
			t.Errorf("no axis of axes.All tells settings apart by %s", field.Name)
		}
		if s.Config() == zero.Config() && !slices.Contains(notInConfig, field.Name) {
			t.Errorf("Setting.Config leaves out %s", field.Name)
		}
	}
}

// Stored files are named after this text, so a new field must be left out of it where it is zero.
func TestAStoredSettingKeepsItsText(t *testing.T) {
	const want = `{"subgraph":"","algorithm":"","epsilon":0,"protect":"","codec":"rice","seed":0,"exact":false,"wire":false}`
	if got := string(testenv.Must(json.Marshal(axes.Setting{}))); got != want {
		t.Errorf("got %s", got)
	}
}
