package tiff

import (
	"encoding/xml"
	"io"
	"slices"
	"strings"

	"sprestore/internal/codec/frame"
)

// seriesKey is alike for the pages of one series. Its zero value is for those that nothing describes.
type seriesKey struct {
	stack    int
	position [3]int
}

// findSeries numbers the series in the order that they start.
func (s *survey) findSeries(description string) {
	var pages []*place
	for i := range s.places {
		if s.places[i].role == full {
			pages = append(pages, &s.places[i])
		}
	}
	keys := make([]seriesKey, len(pages))
	for i, p := range s.promises {
		for plane := range p.planes {
			if keys[p.page+plane].stack = i + 1; p.axes != nil {
				keys[p.page+plane].position[0], _ = frame.Series(p.axes, plane)
			}
		}
	}
	if set := parseOME(description); set != nil {
		s.summary.partOfSet = set.spansFiles()
		set.assign(keys)
		if set.BinaryOnly != nil && !strings.ContainsAny(set.BinaryOnly.MetadataFile, `/\`) {
			s.summary.companion = set.BinaryOnly.MetadataFile
		}
	}
	if len(s.acquired) > 0 {
		s.summary.setting = s.acquired[0].setting()
	}
	if len(s.acquired) == len(keys) && !slices.ContainsFunc(keys, func(k seriesKey) bool { return k.stack < 0 }) {
		assignAcquired(s.acquired, keys)
	}
	last := map[seriesKey]*place{}
	for i, p := range pages {
		if p.series = len(last); last[keys[i]] != nil {
			p.series, last[keys[i]].endsSeries = last[keys[i]].series, false
		}
		p.endsSeries, last[keys[i]] = true, p
	}
}

// ome is the part of OME-XML that says which plane each page holds.
type ome struct {
	UUID string `xml:",attr"`
	// BinaryOnly is there if the rest is in another file.
	BinaryOnly *struct {
		MetadataFile string `xml:",attr"`
	}
	Pixels []omePixels `xml:"Image>Pixels"`
}

type omePixels struct {
	DimensionOrder      string `xml:",attr"`
	SizeC, SizeZ, SizeT int    `xml:",attr"`
	Channel             []struct {
		SamplesPerPixel int `xml:",attr"`
	}
	TiffData []omeRun
}

// omeRun is a run of pages that hold a run of planes.
type omeRun struct {
	IFD, PlaneCount        *int `xml:",attr"`
	FirstC, FirstZ, FirstT int  `xml:",attr"`
	UUID                   string
}

func parseOME(description string) *ome {
	if !strings.Contains(description, omeMark) {
		return nil
	}
	// Only numbers and UUIDs are wanted, so other text may be in any encoding.
	decoder := xml.NewDecoder(strings.NewReader(strings.ToValidUTF8(description, "?")))
	decoder.Strict, decoder.CharsetReader = false, func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	set := new(ome)
	if decoder.Decode(set) != nil {
		return nil
	}
	if len(set.Pixels) > 0 && len(set.Pixels[0].TiffData) > 0 && set.UUID == "" {
		set.UUID = strings.TrimSpace(set.Pixels[0].TiffData[0].UUID)
	}
	return set
}

func (o *ome) elsewhere(r omeRun) bool { return r.UUID != "" && strings.TrimSpace(r.UUID) != o.UUID }

func (o *ome) spansFiles() bool {
	return o.BinaryOnly != nil || slices.ContainsFunc(o.Pixels, func(p omePixels) bool { return slices.ContainsFunc(p.TiffData, o.elsewhere) })
}

// assign gives keys to the pages that the images claim. Only the planes in this file count
// towards the choice of an axis.
func (o *ome) assign(keys []seriesKey) {
	for image, p := range o.Pixels {
		order := strings.TrimPrefix(p.DimensionOrder, "XY")
		if len(order) != 3 {
			continue
		}
		var pages []int
		seen := [3]map[int]bool{{}, {}, {}}
		for _, run := range p.TiffData {
			page, count := run.extent(len(keys))
			at, size := p.start(order, run)
			for ; !o.elsewhere(run) && count > 0 && page >= 0 && page < len(keys) && keys[page].stack >= 0 && at[2] < size[2]; page, count = page+1, count-1 {
				keys[page], pages = seriesKey{-1 - image, at}, append(pages, page)
				for axis, step := range at {
					seen[axis][step] = true
				}
				at[0]++
				for axis := 0; axis < 2 && at[axis] >= size[axis]; axis++ {
					at[axis], at[axis+1] = 0, at[axis+1]+1
				}
			}
		}
		var axes []frame.Axis
		for axis, steps := range seen {
			axes = append(axes, frame.Axis{Length: len(steps), Channel: order[axis] == 'C'})
		}
		for _, page := range pages {
			if along := frame.Along(axes); along >= 0 {
				keys[page].position[along] = 0
			}
		}
	}
}

// extent applies the schema's defaults, for a file of so many pages.
func (r omeRun) extent(pages int) (first, count int) {
	if count = pages; r.IFD != nil {
		first, count = *r.IFD, 1
	}
	if r.PlaneCount != nil {
		count = *r.PlaneCount
	}
	return first, count
}

// start returns the position of a run's first plane and the lengths of the axes, in the given order.
func (p omePixels) start(order string, r omeRun) (at, size [3]int) {
	channels := p.SizeC
	if len(p.Channel) > 0 { // one page holds all the samples of an RGB channel
		channels /= max(1, p.Channel[0].SamplesPerPixel)
	}
	for axis := range at {
		i := max(0, strings.IndexByte("CZT", order[axis]))
		at[axis], size[axis] = [...]int{r.FirstC, r.FirstZ, r.FirstT}[i], max(1, [...]int{channels, p.SizeZ, p.SizeT}[i])
	}
	return at, size
}
