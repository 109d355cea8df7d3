package batch

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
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
	return []string{e[:2] + e[len(e)-1:] + "w", e + "w", e[:3] + "w"} // GDAL also takes .jpw
}

// listing has the names in a folder by their lower case, or is nil if they are too many.
type listing map[string]string

// listingFor lists the folder of a file. Like GDAL, it gives up on a large one, and then only a suffix's case may differ.
func listingFor(path string) listing {
	const most = 1000
	folder, err := os.Open(cmp.Or(sibling(path, ""), "."))
	if err != nil {
		return nil
	}
	defer folder.Close()
	names, _ := folder.Readdirnames(most + 1)
	if len(names) > most {
		return nil
	}
	l := listing{}
	for _, name := range slices.Sorted(slices.Values(names)) {
		l[strings.ToLower(name)] = name
	}
	return l
}

// beside returns the file named base + suffix in any letter case, or "".
func (l listing) beside(base, suffix string) string {
	paths := []string{base + suffix, base + strings.ToUpper(suffix)}
	if l != nil {
		name, found := l[strings.ToLower(filepath.Base(base+suffix))]
		if !found {
			return ""
		}
		paths = append(paths, sibling(base, name))
	}
	for _, path := range paths {
		if isRegular(path) {
			return path
		}
	}
	return ""
}

// beside is for the files that GDAL finds only under their own name.
func beside(base, suffix string) string { return listing(nil).beside(base, suffix) }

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
	names := listingFor(input)
	add := func(base, suffix, newBase, newSuffix string, shared bool) {
		from := names.beside(base, suffix)
		if from == "" {
			return
		}
		if newSuffix == suffix && strings.HasPrefix(from, base) {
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
			add(stem, suffix, newStem, newWorld[i%2], false)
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
	var sidecars []sidecar
	if !j.InPlace && j.in.mayHaveSidecars() {
		sidecars = sidecarsOf(j.in.Path, output, j.sink.format)
		if file := overviewsOf(j.in.Path); file != "" {
			warnings = append(warnings, fmt.Sprintf("the overviews in %s were not carried over; build new ones with gdaladdo", Printable(file)))
		}
	}
	if replacing {
		if !j.InPlace {
			warnings = append(warnings, setAside(output, j.in.Path, sidecars)...)
		}
		warnings = append(warnings, outdate(output)...)
		if target := j.sink.out.temp.target; target != output {
			warnings = append(warnings, outdate(target)...)
		}
	}
	if j.InPlace {
		return warnings, nil
	}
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

// setAside renames the sidecars of an earlier output that would put the new one in the wrong place, or hide part of it.
func setAside(output, input string, renewed []sidecar) (warnings []string) {
	for _, old := range sidecarsOf(output, output, 0) {
		// An input beside its output may share a name with it.
		if old.shared || slices.ContainsFunc(renewed, func(s sidecar) bool { return s.to == old.from || s.from == old.from }) {
			continue
		}
		if data, _ := os.ReadFile(old.from); strings.EqualFold(filepath.Ext(old.from), ".xml") && !placing().Match(data) {
			continue
		}
		if err := os.Rename(old.from, old.from+".old"); err != nil {
			warnings = append(warnings, fmt.Sprintf("an earlier output's place on Earth could not be removed: %v", Named(old.from, err)))
		} else {
			warnings = append(warnings, fmt.Sprintf("%s went with an earlier output, and not with %s, so it now ends in .old", Printable(old.from), Printable(InputName(input))))
		}
	}
	return warnings
}

var (
	placing = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`<(GeoTransform|SRS|GCPList|NoDataValue)\b`) })
	noData  = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`<NoDataValue\b[^>]*>\s*([^<\s]+)`) })
)

// declaredNoData returns the no-data value that an image's .aux.xml gives its first band, or nil. GDAL prefers that to the file's own.
func declaredNoData(path string) *float64 {
	file := beside(path, metadataSuffix)
	if file == "" {
		return nil
	}
	data, _ := os.ReadFile(file) // carrying it warns of a failure
	if match := noData().FindSubmatch(data); match != nil {
		if v, err := strconv.ParseFloat(string(match[1]), 64); err == nil {
			return &v
		}
	}
	return nil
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
