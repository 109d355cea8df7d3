// Package batch connects images to files: finding inputs, naming outputs, writing them atomically,
// and restoring one file or a million.
package batch

import "sprestore/internal/codec"

// Plan says which files a run reads and writes.
type Plan struct {
	Found

	// Exactly one of these says where the images go. Output is for a single input.
	Output, OutDir string
	InPlace        bool
	// Format is the format to write. Zero leaves it to the names and the inputs.
	Format codec.Format

	// These are empty, or go with every input, or hold a file for each.
	Mask, Protect, Ref Lookup
	// MaskOut is empty, a file beside Output, or else a folder laid out like OutDir.
	MaskOut string
	// Report, List and PSF are the other files that the run writes and reads, if any.
	Report, List, PSF string

	Shard        Shard
	SkipExisting bool
}

func (p *Plan) lookups() []*Lookup { return []*Lookup{&p.Mask, &p.Protect, &p.Ref} }

// Single reports whether the plan is for one input and a named output, rather than a batch.
func (p *Plan) Single() bool { return p.Output != "" }

func (p *Plan) output(in Input) string {
	switch {
	case p.Single():
		return p.Output
	case p.InPlace:
		return in.Path
	}
	return join(p.OutDir, p.outputRel(in))
}

// maskOutput has the name of the image's output, and so a format that holds as many pages and channels.
func (p *Plan) maskOutput(in Input) string {
	if p.Single() || p.MaskOut == "" {
		return p.MaskOut
	}
	return join(p.MaskOut, p.outputRel(in))
}

// outputRel is the input's relative path, with a new extension if the format changes. It looks only
// at the name, so that every output is known before any file is opened.
func (p *Plan) outputRel(in Input) string {
	rel := in.Rel()
	named, known := codec.ByExtension(rel)
	format := p.Format
	if format == 0 && known {
		format = named.Output()
	}
	if format == named || format == codec.FITS && named == codec.FITSGzip {
		return rel
	}
	return codec.TrimExtension(rel) + format.Extension()
}

// format returns the format to write for an input whose content has the given one.
func (p *Plan) format(in Input, content codec.Format) codec.Format {
	named, _ := codec.ByExtension(in.Path)
	if p.InPlace || !p.Single() && p.Format == 0 && named.Writable() && content.Writable() {
		return content // a misnamed file keeps its name and its kind
	}
	return OutputFormat(p.Format, p.output(in), content)
}
