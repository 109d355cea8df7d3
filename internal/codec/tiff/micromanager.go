package tiff

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sprestore/internal/codec/frame"
)

// ndtiffFiles lie beside an NDTiff set. The index lists its planes by file name and offset.
var ndtiffFiles = []string{"NDTiff.index", "display_settings.txt"}

// isNDTiff looks for the number that follows the TIFF header from version 2 on.
func (s *survey) isNDTiff() bool {
	const mark = 483729
	var word [4]byte
	s.ReadAt(word[:], 8)
	return s.number(word[:]) == mark
}

// coordinates place a page in an acquisition: for each axis, its step as JSON.
type coordinates map[string]string

// parseCoordinates reads the JSON that Micro-Manager gives each page, or returns nil. NDTiff has
// axes of any name, and the older stacks have four.
func parseCoordinates(metadata []byte) coordinates {
	if len(metadata) == 0 {
		return nil
	}
	var page struct {
		Axes                                                map[string]json.RawMessage
		ChannelIndex, SliceIndex, FrameIndex, PositionIndex json.RawMessage
	}
	// Whatever was read before a fault is used. A writer may leave bytes after the text.
	_ = json.NewDecoder(bytes.NewReader(metadata)).Decode(&page)
	if page.Axes == nil {
		if page.FrameIndex == nil {
			return nil
		}
		page.Axes = map[string]json.RawMessage{"channel": page.ChannelIndex, "z": page.SliceIndex, "time": page.FrameIndex, "position": page.PositionIndex}
	}
	const mostAxes = 16
	if len(page.Axes) > mostAxes {
		return nil
	}
	c := coordinates{}
	for axis, step := range page.Axes {
		c[axis] = string(step)
	}
	return c
}

// apart reports whether pages that differ along an axis show different things.
func apart(axis string) bool {
	return slices.Contains([]string{"channel", "camera", "position", "row", "column"}, strings.ToLower(axis))
}

// setting returns the steps along those axes.
func (c coordinates) setting() string {
	kept := maps.Clone(c)
	maps.DeleteFunc(kept, func(axis, _ string) bool { return !apart(axis) })
	return fmt.Sprint(kept)
}

// Setting returns the channel and position of the first page, or "" if Micro-Manager did not write it.
func (d *Decoder) Setting() string {
	if d.file == nil {
		return ""
	}
	return d.file.setting
}

// assignAcquired gives one key to the pages that differ only along the axis of their neighbours.
func assignAcquired(pages []coordinates, keys []seriesKey) {
	names, changes := slices.Sorted(maps.Keys(pages[0])), map[string]int{}
	for i := 1; i < len(pages); i++ {
		for _, axis := range names {
			if pages[i][axis] != pages[i-1][axis] {
				changes[axis]++
			}
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return changes[b] - changes[a] })
	var axes []frame.Axis
	for _, axis := range names {
		steps := map[string]bool{}
		for _, c := range pages {
			steps[c[axis]] = true
		}
		axes = append(axes, frame.Axis{Length: len(steps), Channel: apart(axis)})
	}
	along, series := frame.Along(axes), map[string]int{}
	for i, c := range pages {
		if along >= 0 {
			delete(c, names[along])
		}
		rest := fmt.Sprint(c) // in the order of the axes' names
		if series[rest] == 0 {
			series[rest] = len(series) + 1
		}
		keys[i] = seriesKey{stack: series[rest]}
	}
}
