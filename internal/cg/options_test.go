package cg_test

import (
	"math"
	"strings"
	"testing"

	"sprestore/internal/cg"
)

func TestValidate(t *testing.T) {
	eachPairing(1, func(name string, opt cg.Options) {
		if err := opt.Validate(); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	})
	for want, opt := range map[string]cg.Options{
		"c1 must":         {C1: 1},
		"c2 must":         {C2: -0.1},
		"factor must":     {Shrink: math.NaN()},
		"less than c2":    {Method: method(t, "hz"), C1: 0.2},
		"tolerance must":  {Tol: math.Inf(1)},
		"iterations must": {MaxIter: -1},
	} {
		if err := opt.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", opt, err, want)
		}
	}
}

func TestFindIgnoresCase(t *testing.T) {
	if m, s := method(t, "3SRMIL+"), search(t, "Strong-Wolfe"); m.Name != "3srmil+" || s.Name != "strong-wolfe" {
		t.Errorf("found %s and %s", m.Name, s.Name)
	}
}

func TestFindSuggestsTheNearest(t *testing.T) {
	for typed, want := range map[string]string{
		"srmill": "srmil", "srmli": "srmil", "rmil_fr": "rmil-fr", "hnba": "hnbarmil", "RMIL*": "rmil-abs", "CG_DESCENT": "hz", "pr": "prp",
	} {
		if _, err := cg.FindMethod(typed); err == nil || !strings.Contains(err.Error(), `did you mean "`+want+`"`) {
			t.Errorf("%s: got %v, want %s", typed, err, want)
		}
	}
	for typed, want := range map[string]string{"wolf": "wolfe", "strong": "strong-wolfe", "amrijo": "armijo", "non-monotone": "nonmonotone"} {
		if _, err := cg.FindSearch(typed); err == nil || !strings.Contains(err.Error(), `did you mean "`+want+`"`) {
			t.Errorf("%s: got %v, want %s", typed, err, want)
		}
	}
	for _, typed := range []string{"", "qqqq"} {
		if _, err := cg.FindMethod(typed); err == nil || strings.Contains(err.Error(), "did you mean") || !strings.Contains(err.Error(), "srmil") {
			t.Errorf("%q: got %v", typed, err)
		}
	}
}
