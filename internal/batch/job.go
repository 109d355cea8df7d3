package batch

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"time"

	"sprestore/internal/codec"
	"sprestore/internal/codec/frame"
	"sprestore/internal/median"
	"sprestore/internal/restore"
	"sprestore/internal/scene"
)

// job restores the pages of one input. It holds a page at a time, and that page's neighbours.
type job struct {
	*Runner
	in   Input
	turn *claim // nil while the job reads ahead on another's claim

	source             *Source
	mask, protect, ref *Companion
	// declared is the no-data value that a sidecar gives, in the file's own units.
	declared *float64
	pages    queue
	admitted need  // of the page last read
	ended    bool  // nothing more will be read
	failure  error // why, unless the input ended well

	sink, masked  *Sink
	changed       bool     // a sample of some page differs from the input's
	irreplaceable string   // what the output will lack
	setFiles      []string // as in codec.Frame

	notes []string // warnings for the next record
	// held is the last page's record. It waits until the page is known to be in its place.
	held *Record
}

// restoreFile restores one input.
func (r *Runner) restoreFile(in Input) error {
	j := &job{Runner: r, in: in, turn: &claim{pool: r.pool}}
	defer j.turn.release()
	defer j.close()
	if err := j.open(); err != nil {
		return err
	}
	return j.run()
}

func (j *job) open() (err error) {
	if j.in.shadowed {
		return Named(j.in.Path, fmt.Errorf("its output %s is another image's too", Printable(j.output(j.in))))
	}
	if j.source, err = Open(j.in.Path, j.MaxPixels); err != nil {
		return err
	}
	j.pages.reach = j.Frames / 2
	j.source.Admit(func(size codec.Size) error {
		j.admitted = j.need(j.in, j.source.Format(), size, j.pages.others())
		return cmp.Or(j.turn, &claim{}).admit(size, j.admitted)
	})
	if format := j.source.Format(); j.InPlace && !format.Writable() {
		return j.source.Named(fmt.Errorf("%s cannot be written, so it cannot be restored in place; use -d", format))
	}
	if j.mask, err = j.Mask.open(j.in, j.MaxPixels); err != nil {
		return err
	}
	if j.protect, err = j.Protect.open(j.in, j.MaxPixels); err != nil {
		return err
	}
	if j.in.mayHaveSidecars() {
		j.declared = declaredNoData(j.in.Path)
	}
	j.ref, err = j.Ref.open(j.in, j.MaxPixels)
	return err
}

// run restores each page as soon as its neighbours are there. The pages before a bad one still
// reach a stream's reader.
func (j *job) run() error {
	for {
		switch p := j.pages.pop(); {
		case p != nil:
			if err := j.restorePage(p); err != nil {
				return err
			}
		case !j.ended:
			j.read()
		case j.failure != nil:
			return j.failure
		default:
			return j.commit()
		}
	}
}

// read queues the next page, or ends the queue.
func (j *job) read() {
	p, err := j.readPage()
	if err == nil {
		j.pages.push(p)
		return
	}
	j.pages.end()
	if j.ended = true; err != io.EOF {
		j.failure = err
	}
}

func (j *job) readPage() (*page, error) {
	start := time.Now()
	f, err := j.source.Next()
	if err != nil {
		return nil, err
	}
	if j.Options.Model == restore.Nearest && j.Options.Detect.Modes.Has(median.None) {
		f.UseIndices() // a class map's values are its indices, but a detector needs the colours
	}
	opt := OptionsFor(f, j.Options)
	opt.Detect.Afford = j.admitted.afford()
	if opt.Mask, err = j.mask.For(f); err != nil {
		return nil, err
	}
	if opt.Protect, err = j.protect.For(f); err != nil {
		return nil, err
	}
	if j.declared != nil {
		if v, ok := scene.Stored(f.Image, *j.declared); ok {
			opt.NoData = new(float64(v))
		}
	}
	if opt.Ref, err = j.ref.Original(f); err != nil {
		return nil, err
	}
	j.irreplaceable, j.setFiles = cmp.Or(j.irreplaceable, f.Irreplaceable), append(j.setFiles, f.SetFiles...)
	return &page{frame: f, work: restore.NewFrame(f.Image, opt), shape: shapeOf(f), number: j.source.pages, seconds: time.Since(start).Seconds()}, nil
}

// OptionsFor returns opt with what a page's file says about its samples.
func OptionsFor(f *codec.Frame, opt restore.Options) restore.Options {
	if f.Part.Name() == "A" { // opacity is never noise
		opt = restore.Defaults()
		opt.Detect.Modes = median.Modes{median.None}
	}
	opt.Measured, opt.Bayer = f.Measured, opt.Bayer || len(f.Mosaic) == 4
	opt.NoData, opt.Transparent = f.NoData, len(f.Image.Extra) > 0 && f.Alpha != frame.NotAlpha
	return opt
}

// onlyPicture reads ahead, and returns the input's pages if they make one picture, previews aside.
func (j *job) onlyPicture() (parts []*page) {
	for i := 0; ; i++ {
		if i == len(j.pages.waiting) && !j.ended {
			j.read()
		}
		switch {
		case i == len(j.pages.waiting):
			return parts
		case j.pages.waiting[i].frame.Preview:
		case j.pages.waiting[i].frame.Part.Index != len(parts):
			return nil
		default:
			parts = append(parts, j.pages.waiting[i])
		}
	}
}

func (j *job) restorePage(p *page) error {
	if err := j.emitHeld(); err != nil {
		return err
	}
	if j.sink == nil {
		if err := j.create(); err != nil {
			return err
		}
	}
	start, f := time.Now(), p.frame
	original := slices.Clone(f.Image.Planes)
	result, err := p.work.Restore(p.before, p.after)
	if err != nil {
		return j.source.namedPage(p.number, err)
	}
	j.changed = j.changed || !slices.Equal(original, f.Image.Planes)
	if err := j.protectInput(); err != nil {
		return err
	}
	report := result.Report
	report.Warnings = append(report.Warnings, j.warnings(p)...)
	if j.InPlace && result.CleanNeighbours {
		report.Warnings = append(report.Warnings, "a neighbouring frame has far less noise; if an interrupted run restored it already, this result differs a little from a whole run's")
	}
	report.Seconds.Read, report.Seconds.Total = p.seconds, p.seconds+time.Since(start).Seconds()

	start = time.Now()
	dropped, err := j.write(f, result.Masks)
	if err != nil {
		return err
	}
	j.held = &Record{Input: j.in.Path, Output: j.output(j.in), Page: p.number, Plane: f.Part.Name(), Report: &report}
	j.countWriting(start)
	j.warnLate(dropped)
	// Later pages need only what p.work keeps.
	f.Image.Planes, p.frame, p.before, p.after = original, nil, nil, nil
	if j.sink.streams() {
		return j.emitHeld()
	}
	return nil
}

// warnings returns those for a page that come from its file.
func (j *job) warnings(p *page) []string {
	warnings := slices.Concat(j.notes, p.frame.Warnings)
	j.notes = nil
	if p.frame.IfRenamed != "" && j.sink.format == j.source.Format() && j.renames() {
		warnings = append(warnings, p.frame.IfRenamed)
	}
	if pattern := p.frame.Mosaic; len(pattern) > 4 && !j.Options.Bayer {
		warnings = append(warnings, fmt.Sprintf("the colour mosaic %+q does not repeat every 2 pixels, so its colours were taken for one plane", pattern))
	}
	if j.Frames > 1 && len(p.before)+len(p.after) == 0 && !p.frame.Preview {
		warnings = append(warnings, "no frame of its size and type lies beside it, so it was restored alone")
	}
	return warnings
}

func (j *job) close() {
	for _, sink := range []*Sink{j.sink, j.masked} {
		if sink != nil {
			sink.Discard()
		}
	}
	j.mask.Close()
	j.protect.Close()
	j.ref.Close()
	if j.source != nil {
		j.source.Close()
	}
}
