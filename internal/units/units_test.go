package units

import "testing"

func TestParseBytes(t *testing.T) {
	for text, want := range map[string]float64{"12KB": 12000, "1.5 gb": 1.5e9, "300": 300, "2MiB": 2 << 20, "1e3B": 1000} {
		if got, err := ParseBytes(text); err != nil || got != want {
			t.Errorf("ParseBytes(%q) = %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "KB", "-1KB", "0", "NaN", "Inf", "12 parsecs", "1e30"} {
		if got, err := ParseBytes(text); err == nil {
			t.Errorf("ParseBytes(%q) = %v; want an error", text, got)
		}
	}
}

func TestFormats(t *testing.T) {
	for _, c := range [][2]string{
		{Bytes(12345), "12.3 KB"}, {Bytes(999.7), "1.00 KB"}, {Seconds(0.00251), "2.51 ms"}, {Seconds(144), "144 s"},
		{Number(0.04412), "0.0441"}, {Number(-1612010.4), "-1,612,010"}, {Number(9.999), "10.0"}, {Count(-123), "-123"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
