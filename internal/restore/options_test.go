package restore

import (
	"math"
	"strings"
	"testing"

	"sprestore/internal/median"
)

func TestRunChecksItsOptions(t *testing.T) {
	img := photograph(t, 20, 20)
	for want, spoil := range map[string]func(*Options){
		"model":     func(o *Options) { o.Model = "Edge" },
		"start":     func(o *Options) { o.Init = "" },
		"detector":  func(o *Options) { o.Detect.Modes = median.Modes{"warm"} },
		"cannot go": func(o *Options) { o.Detect.Modes = median.Modes{median.None, median.Hot} },
		"threshold": func(o *Options) { o.Detect.Threshold = -1 },
		"spot":      func(o *Options) { o.Detect.Size = median.MaxSize + 1 },
		"odd":       func(o *Options) { o.Init, o.Detect.MaxWindow = InitMedian, 4 },
		"alpha":     func(o *Options) { o.Alpha = 0 },
		"lambda":    func(o *Options) { o.Lambda = math.NaN() },
		"sigma":     func(o *Options) { o.Sigma = -1 },
		"block":     func(o *Options) { o.Block = MinBlock - 1 },
		"tolerance": func(o *Options) { o.Solver.Tol = -1 },
		"reference": func(o *Options) { o.Ref = photograph(t, 10, 10) },
	} {
		opt := Defaults()
		spoil(&opt)
		if _, err := Run(img, opt); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "--") {
			t.Errorf("want an error that has %q and names no flag, got %v", want, err)
		}
	}
}
