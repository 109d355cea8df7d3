package bench

import (
	"bytes"
	"fmt"
	"slices"

	"sprestore/internal/codec"
	"sprestore/internal/psnr"
	"sprestore/internal/raster"
)

// mostPictures is how many pairings may each have their result shown.
const mostPictures = 6

// picture is an image on the page.
type picture struct {
	file    string // below Dir, with forward slashes; it holds nothing of the input's name
	label   string
	quality *psnr.Quality // nil for the clean image
}

// writePictures saves the latest problem's clean, noisy and restored images.
func (t trial) writePictures(p *problem) error {
	view := newView(t.clean)
	add := func(name, label string, img *raster.Image, quality *psnr.Quality) error {
		file := fmt.Sprintf("%s/%d-%s.png", PictureFolder, len(t.problems), name)
		p.pictures = append(p.pictures, picture{file, label, quality})
		data, err := view.png(img)
		if err != nil {
			return err
		}
		return t.write(file, data)
	}
	noisy, err := psnr.Compare(t.clean, t.noisy)
	if err != nil {
		return err
	}
	if p.density != t.Densities[0] { // the problem before has the same clean image
		p.pictures = append(p.pictures, t.problems[len(t.problems)-2].pictures[0])
	} else if err := add("clean", "clean", t.clean, nil); err != nil {
		return err
	}
	if err := add("noisy", percent(p.density)+" noise", t.noisy, &noisy); err != nil {
		return err
	}
	for _, i := range shown(p.runs) {
		restored, _, err := t.restore(t.options(i))
		if err != nil {
			return err
		}
		pairing := t.Pairings[i]
		if err := add(pairing.Method.Name+"-"+pairing.Search.Name, pairing.String(), restored, p.runs[i].report.Quality); err != nil {
			return err
		}
	}
	return nil
}

// shown returns the runs whose results get a picture: all if they are few, or else the best and the worst.
func shown(runs []run) []int {
	order := make([]int, len(runs))
	for i := range order {
		order[i] = i
	}
	if len(runs) <= mostPictures {
		return order
	}
	slices.SortStableFunc(order, func(a, b int) int { return byPSNR(runs[b], runs[a]) })
	return []int{order[0], order[len(order)-1]}
}

// view is the range of samples that a picture shows as black to white.
type view struct{ low, high float32 }

// newView returns the whole range for 8 bits or fewer. Deeper data seldom fills its type, so there it is the scene's.
func newView(clean *raster.Image) view {
	if clean.Depth() <= 8 {
		return view{0, float32(clean.Max)}
	}
	shown := *clean
	shown.Planes = visible(clean)
	low, high := shown.Range()
	return view{float32(low), float32(high)}
}

// visible returns the channels of a colour image, or the first of any other.
func visible(img *raster.Image) []raster.Plane {
	if len(img.Planes) == 3 {
		return img.Planes
	}
	return img.Planes[:1]
}

// png returns img as a file that any browser can show.
func (v view) png(img *raster.Image) ([]byte, error) {
	planes := visible(img)
	shown, row := raster.New(img.Width, img.Height, len(planes), raster.Unsigned, 255), make([]float32, img.Width)
	for i, plane := range planes {
		for y := range img.Height {
			plane.Floats(row, 0, y)
			out := shown.Planes[i].(*raster.Grid[uint8]).Row(y)
			for x, sample := range row {
				if level := (sample - v.low) / (v.high - v.low); level > 0 { // NaN stays black
					out[x] = uint8(float32(255*min(level, 1)) + 0.5)
				}
			}
		}
	}
	var file bytes.Buffer
	w := codec.NewWriter(&file, codec.PNG)
	if _, err := w.Write(codec.NewFrame(shown)); err != nil {
		return nil, err
	}
	err := w.Close()
	return file.Bytes(), err
}
