package cli

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"sprestore/internal/batch"
	"sprestore/internal/cg"
	"sprestore/internal/median"
	"sprestore/internal/restore"
)

// The warnings about a command line that can be carried out, but perhaps not as it was meant.

// idleConstants warns of each constant that was given but that the run does not use with any of the line searches.
// They are not refused, so that a script can sweep over models and line searches with the same constants.
func (a *arguments) idleConstants(opt restore.Options, searches ...*cg.Search) (warnings []string) {
	idle := func(name string, unused bool, with string) {
		if a.given(name) && unused {
			warnings = append(warnings, fmt.Sprintf("--%s has no effect with %s", name, with))
		}
	}
	mode := opt.Detect.Modes
	idle("alpha", opt.Model == restore.Tikhonov || opt.Model == restore.Nearest, "--model "+string(opt.Model))
	idle("alpha", opt.Model == restore.Edge && opt.PSF != nil, "a blur")
	idle("max-window", !mode.Has(median.Median) && opt.Init != restore.InitMedian, "--detect "+mode.String()+" and --init "+string(opt.Init))
	var names []string
	var c1, c2, shrink bool
	for _, s := range searches {
		c1, c2, shrink = c1 || s.C1 != 0, c2 || s.C2 != 0, shrink || s.Shrink != 0
		if !slices.Contains(names, s.Name) {
			names = append(names, s.Name)
		}
	}
	with := "the " + oneOf(names) + " line search"
	idle("c1", !c1, with)
	idle("c2", !c2, with)
	idle("shrink", !shrink, with)
	return warnings
}

// repeatedLists warns of lists that were given twice, as if they added up. That would leave noise.
func (a *arguments) repeatedLists() (warnings []string) {
	for _, name := range []string{"detect", "missing"} {
		if slices.Contains(a.repeated, name) {
			warnings = append(warnings, fmt.Sprintf("only the last --%s counts; to combine several, put commas between them", name))
		}
	}
	return warnings
}

// foreignExtensions are those of image formats that are neither read nor written. Any other, such as .tmp, promises nothing.
var foreignExtensions = []string{".gif", ".pdf", ".jp2", ".jxl", ".avif", ".heic", ".exr", ".psd", ".tga", ".dng", ".dcm", ".svg"}

// misnamedOutput warns if the output's name promises a format that it will not have.
func (a *arguments) misnamedOutput() []string {
	path := a.text(outputFlag.name)
	if extension := strings.ToLower(filepath.Ext(path)); !a.given(formatFlag.name) && slices.Contains(foreignExtensions, extension) {
		return []string{fmt.Sprintf("%s cannot be written, so %s will hold another format; use .png, .tif, .pnm or .fits", extension, batch.Printable(path))}
	}
	return nil
}
