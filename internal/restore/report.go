package restore

import (
	"sprestore/internal/cg"
	"sprestore/internal/median"
	"sprestore/internal/median/detector"
	"sprestore/internal/psnr"
	"sprestore/internal/raster"
)

// Result is what Run did to an image.
type Result struct {
	Report Report
	// Masks flags what was restored, one for each plane.
	Masks []*raster.Mask
	// CleanNeighbours says that a neighbour in time had only a small share of this frame's noise.
	CleanNeighbours bool
}

// Report is the part of the JSON report that does not depend on files. Its field names are public.
type Report struct {
	Width    int `json:"width"`
	Height   int `json:"height"`
	Channels int `json:"channels"`
	Depth    int `json:"depth"`

	Detect  string           `json:"detect"`
	Levels  []detector.Level `json:"levels"`
	Found   []median.Mode    `json:"found"`
	Suggest string           `json:"suggest,omitempty"`
	Noisy   int              `json:"noisy"`
	Density float64          `json:"density"`

	Model         Model   `json:"model"`
	Sigma         float64 `json:"sigma,omitempty"`
	Grain         []Grain `json:"grain,omitempty"`
	Method        string  `json:"method"`
	LineSearch    string  `json:"line_search"`
	Blocks        int     `json:"blocks"`
	Iterations    int     `json:"iterations"`
	FunctionEvals int     `json:"function_evals"`
	GradientEvals int     `json:"gradient_evals"`
	Restarts      int     `json:"restarts"`
	Objective     float64 `json:"objective"`
	GradientNorm  float64 `json:"gradient_norm"`
	Stop          cg.Stop `json:"stop"`

	Seconds  Seconds       `json:"seconds"`
	Quality  *psnr.Quality `json:"quality,omitempty"`
	Trace    []TracePoint  `json:"trace,omitempty"`
	Warnings []string      `json:"warnings"`
}

// Grain is what the estimate found in one channel, in the file's own units. The variance at a sample v is Gain·v + Offset.
type Grain struct {
	Gain        float64 `json:"gain"`
	Offset      float64 `json:"offset"`
	Correlation float64 `json:"correlation"`
}

// Seconds is the wall time of each stage. Run fills in Detect and Solve, and its caller the rest.
type Seconds struct {
	Read   float64 `json:"read"`
	Detect float64 `json:"detect"`
	Solve  float64 `json:"solve"`
	Write  float64 `json:"write"`
	Total  float64 `json:"total"`
}

// TracePoint is one iterate. It has a Quality only when there is a reference.
type TracePoint struct {
	Objective    float64 `json:"objective"`
	GradientNorm float64 `json:"gradient_norm"`
	Step         float64 `json:"step"`
	*psnr.Quality
}
