package batch

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"sprestore/internal/codec"
)

// Sidecars are the files in which mapping programs keep an image's place on Earth, and what they have worked out about it.
var (
	// afterName follow the image's whole name: GDAL's own metadata, its mask of valid pixels, and ArcGIS's metadata.
	afterName = []string{metadataSuffix, ".msk", ".xml"}
	// afterStem replace its extension, so another image or a shapefile may share them: the projection,
	// a world file for any format, MapInfo's control points, and a satellite's camera model and metadata.
	afterStem = []string{".prj", ".wld", ".tab", ".rpb", "_rpc.txt", ".imd"}
)

const metadataSuffix = ".aux.xml"

// sidecar is a file that follows an image to its output.
type sidecar struct {
	from, to string
	shared   bool // its name does not tie it to the image alone
}

func stemOf(path string) string {
	if stem := codec.TrimExtension(path); stem != path {
		return stem
	}
	return strings.TrimSuffix(path, filepath.Ext(path))
}

// worldSuffixes returns what replaces an image's extension in the name of its world file, as .tfw and .tifw do .tif.
func worldSuffixes(path string) []string {
	e := strings.ToLower(filepath.Ext(path))
	if len(e) < 3 {
		return nil
	}
	return []string{e[:2] + e[len(e)-1:] + "w", e + "w"}
}

// beside returns the file named base + suffix, with the suffix in either case, or "".
func beside(base, suffix string) string {
	for _, path := range []string{base + suffix, base + strings.ToUpper(suffix)} {
		if isRegular(path) {
			return path
		}
	}
	return ""
}

func sibling(path, name string) string {
	folder, _ := filepath.Split(path)
	return folder + name
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// sidecarsOf finds an input's sidecars, and names them for an output in the given format.
func sidecarsOf(input, output string, format codec.Format) (found []sidecar) {
	add := func(base, suffix, newBase, newSuffix string, shared bool) {
		from := beside(base, suffix)
		if from == "" {
			return
		}
		if newSuffix == suffix {
			newSuffix = from[len(base):]
		}
		if to := newBase + newSuffix; !slices.ContainsFunc(found, func(s sidecar) bool { return s.to == to }) {
			found = append(found, sidecar{from, to, shared})
		}
	}
	stem, newStem, newWorld := stemOf(input), stemOf(output), worldSuffixes(output)
	for i, suffix := range worldSuffixes(input) {
		if format == codec.PNM || newWorld == nil { // GDAL looks for no other world file beside Netpbm
			add(stem, suffix, newStem, ".wld", true)
		} else {
			add(stem, suffix, newStem, newWorld[i], false)
		}
	}
	for _, suffix := range afterName {
		add(input, suffix, output, suffix, false)
	}
	for _, suffix := range afterStem {
		add(stem, suffix, newStem, suffix, true)
	}
	return found
}

// overviewsOf returns the file that holds reduced copies of the image at path, or "".
func overviewsOf(path string) string {
	if file := beside(path, ".ovr"); file != "" {
		return file
	}
	return beside(stemOf(path), ".rrd")
}

// carrySidecars brings the sidecars up to date, just before the image is put in its place. The
// warnings name what it could not renew.
func (j *job) carrySidecars() (warnings []string, err error) {
	output := j.output(j.in)
	if j.sink.out.temp == nil {
		return nil, nil
	}
	replacing := j.sink.out.replacing
	if replacing {
		warnings = outdate(output)
		if target := j.sink.out.temp.target; target != output {
			warnings = append(warnings, outdate(target)...)
		}
	}
	if j.InPlace || !j.in.mayHaveSidecars() {
		return warnings, nil
	}
	if file := overviewsOf(j.in.Path); file != "" {
		warnings = append(warnings, fmt.Sprintf("the overviews in %s were not carried over; build new ones with gdaladdo", Printable(file)))
	}
	sidecars := sidecarsOf(j.in.Path, output, j.sink.format)
	for _, name := range j.setFiles {
		if from := sibling(j.in.Path, name); j.sink.format == j.source.Format() && !j.renames() && isRegular(from) {
			sidecars = append(sidecars, sidecar{from, sibling(output, name), true})
		}
	}
	for _, s := range sidecars {
		// Only where a batch replaces its own earlier output is a shared name known to be the image's.
		warning, err := s.carry(j.changed, !s.shared || replacing && !j.Single())
		if err != nil {
			return nil, err
		}
		if warning != "" {
			warnings = append(warnings, warning)
		}
	}
	return warnings, nil
}

// leftBehind warns of the sidecars that an image on standard output loses.
func leftBehind(input string) (warnings []string) {
	for _, s := range sidecarsOf(input, input, 0) {
		warnings = append(warnings, fmt.Sprintf("%s cannot follow the image to standard output; use -o", Printable(s.from)))
	}
	return warnings
}

func (s sidecar) carry(changed, replace bool) (warning string, err error) {
	data, err := os.ReadFile(s.from)
	if err != nil {
		return fmt.Sprintf("a file that goes with the image was left behind: %v", Named(s.from, err)), nil
	}
	if changed && strings.EqualFold(filepath.Ext(s.from), ".xml") {
		data = withoutStatistics(data)
	}
	if isRegular(s.to) {
		if old, err := os.ReadFile(s.to); err == nil && bytes.Equal(old, data) {
			return "", nil
		}
		if !replace {
			return fmt.Sprintf("%s differs from %s, and was left as it is", Printable(s.to), Printable(s.from)), nil
		}
	}
	return "", WriteFile(s.to, data)
}

// outdate deals with what was worked out from the image at path, which is about to be replaced.
func outdate(path string) (warnings []string) {
	if file := overviewsOf(path); file != "" {
		warnings = append(warnings, fmt.Sprintf("the overviews in %s show the image as it was; build them again with gdaladdo", Printable(file)))
	}
	if file := beside(path, metadataSuffix); file != "" {
		old, err := os.ReadFile(file)
		if data := withoutStatistics(old); err == nil && len(data) < len(old) {
			err = writeFile(file, data, true)
		}
		if err != nil {
			warnings = append(warnings, fmt.Sprintf("stale statistics could not be dropped: %v", Named(file, err)))
		}
	}
	return warnings
}

var statistics = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?s)[ \t]*(<MDI\s+key\s*=\s*["']STATISTICS_[^>]*?(/>|>.*?</MDI\s*>)|<Histograms\s*>.*?</Histograms\s*>)(\r?\n)?`)
})

// withoutStatistics cuts the statistics and histograms out of a GDAL .aux.xml file, and keeps every
// other byte. GDAL works them out again when it needs them.
func withoutStatistics(xml []byte) []byte { return statistics().ReplaceAll(xml, nil) }
