package bench

import "testing"

func TestANameStaysInOneCell(t *testing.T) {
	for name, want := range map[string]string{
		"a b.png": `a b.png`, "a;=1+1.png": `"a;=1+1.png"`, "a\t=1.png": "\"a\t=1.png\"", `a,"b".png`: `"a,""b"".png"`, "a\nb": "\"a\nb\"",
	} {
		if got := csvField(name); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
