package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sprestore/internal/batch"
	"sprestore/internal/codec"
	"sprestore/internal/raster"
)

// plan reads the flags that say which files are restored, and where to. It looks into no folder yet.
func (a *arguments) plan() *batch.Plan {
	p := &batch.Plan{
		OutDir: a.text("out-dir"), InPlace: a.on("in-place"), Format: a.format(),
		Mask: batch.NewLookup(a.text("mask")), Protect: batch.NewLookup(a.text("protect")), Ref: batch.NewLookup(a.text("ref")),
		Report: destination(a.text("report")), List: a.text("files-from"), PSF: a.text("psf"),
		Shard: parsed(a, "shard", batch.Shard{}, batch.ParseShard), SkipExisting: a.on("skip-existing"),
	}
	p.Mask.Flags, p.Protect.Flags, p.Mask.Bits = true, true, parsed(a, "mask-bits", 0, parseBits)
	a.onlyWith("mask-bits", a.given("mask"), "--mask")
	if count(true, a.given("output"), p.OutDir != "", p.InPlace) > 1 {
		a.refuse("give only one of -o, -d and --in-place")
	}
	if batch.IsFolder(p.Report) || looksLikeImage(p.Report) { // -r taken for "recursive" must not cost an image
		a.refuse("%s: -r names the file for the JSON report; folders are searched to any depth without it", batch.Printable(p.Report))
	}
	if p.OutDir != "" || p.InPlace {
		a.planBatch(p)
	} else {
		a.planSingle(p)
	}
	if count(batch.Std, p.Output, p.MaskOut, p.Report) > 1 {
		a.refuse("only one of the image, the mask and the report can go to standard output; send the image to a file with -o")
	}
	return p
}

func (a *arguments) planSingle(p *batch.Plan) {
	const needs = "-d DIR or --in-place"
	a.onlyWith("files-from", false, needs)
	a.onlyWith("shard", false, needs)
	input := a.onlyInput()
	absent := slices.IndexFunc(a.files, func(path string) bool { return path != batch.Std && !batch.Exists(path) })
	switch {
	case batch.IsFolder(input):
		a.refuse("%s: a folder needs %s", batch.Printable(input), needs)
	case len(a.files) == 2 && absent == 1 && !a.given("output"):
		a.refuse("two inputs need %s; to write %s, put -o before it", needs, batch.Printable(a.files[1]))
	case len(a.files) > 1 && absent >= 0:
		a.refuse("several inputs need %s, and %q is not a file", needs, a.files[absent])
	case len(a.files) > 1:
		a.refuse("several inputs need %s", needs)
	case input == batch.Std && (p.Mask.Folder || p.Protect.Folder || p.Ref.Folder):
		a.refuse("standard input has no name to look for in a folder; give --mask, --protect and --ref a file")
	case count(batch.Std, input, p.Mask.Path, p.Protect.Path, p.Ref.Path) > 1:
		a.refuse("only one of the image, --mask, --protect and --ref can come from standard input")
	}
	p.Inputs = []batch.Input{batch.File(input)}
	p.Output = a.imagePath("output", batch.Std, p.Format)
	p.MaskOut = a.imagePath("mask-out", "", 0)
	a.onlyWith("skip-existing", !p.SkipExisting || p.Output != batch.Std, "-o FILE or -d DIR")
}

func (a *arguments) planBatch(p *batch.Plan) {
	p.MaskOut = a.text("mask-out")
	switch {
	case len(a.files) == 0 && p.List == "":
		a.refuse("no input; name files or folders, or give --files-from")
	case slices.Contains(a.files, batch.Std):
		a.refuse("standard input has no name to give its output; use -o, or --files-from - for a list")
	case count(batch.Std, p.OutDir, p.MaskOut, p.Mask.Path, p.Protect.Path, p.Ref.Path) > 0:
		a.refuse("in a batch, -d, --mask, --mask-out, --protect and --ref cannot be -")
	case p.InPlace && p.Format != 0:
		a.refuse("--in-place keeps each file's format; use -d with -f")
	case p.InPlace && p.SkipExisting:
		a.refuse("--skip-existing would skip every file with --in-place; use -d")
	case looksLikeImage(p.MaskOut):
		a.refuse("%s: in a batch, --mask-out takes a folder", batch.Printable(p.MaskOut))
	}
}

// parseBits reads a decimal or 0x number, or several between commas or plus signs, which add up as in the pipelines' manuals.
func parseBits(text string) (bits uint64, err error) {
	for word := range strings.SplitSeq(strings.ReplaceAll(strings.ToLower(text), "+", ","), ",") {
		digits, hexadecimal := strings.CutPrefix(strings.TrimSpace(word), "0x")
		n, err := strconv.ParseUint(digits, 10+6*raster.Bit(hexadecimal), 64)
		if err != nil || n == 0 {
			return 0, fmt.Errorf("%q is not a whole number above 0, such as 16 or 0x10", word)
		}
		bits |= n
	}
	return bits, nil
}

func looksLikeImage(path string) bool {
	_, known := codec.ByExtension(path)
	return known && !batch.IsFolder(path)
}

// findInputs fills in a batch's inputs.
func (a *arguments) findInputs(p *batch.Plan) error {
	paths := a.files
	if p.List != "" {
		listed, err := batch.ReadList(p.List)
		if err != nil {
			return err
		}
		paths = append(paths, listed...)
	}
	p.Found = batch.Find(paths, p.OutDir, p.MaskOut, p.Mask.Path, p.Protect.Path, p.Ref.Path)
	if len(p.Inputs) == 0 && len(paths) > 0 {
		return batch.Named(paths[0], errors.New("holds no PNG, Netpbm, TIFF, FITS, Y4M, JPEG, BMP or WebP file; name files with other extensions one by one"))
	}
	return nil
}

// count returns how many of values equal wanted.
func count[T comparable](wanted T, values ...T) (n int) {
	for _, v := range values {
		if v == wanted {
			n++
		}
	}
	return n
}
