package cli

import (
	"github.com/urfave/cli/v2"

	"encoding/json"
	"io"

	"sprestore/internal/batch"
	"sprestore/internal/psnr"
)

func compareCommand() *cli.Command {
	return &cli.Command{
		Name:      "compare",
		Usage:     "print psnr, ssim, relerr and mse as JSON",
		ArgsUsage: "[flags] REFERENCE IMAGE",
		Description: `Either image may be - for standard input. Stacks and streams get a line for each
page. psnr is null for identical images.`,
		UsageText: `sprestore compare clean.png restored.png               # two files
sprestore -q noisy.png | sprestore compare clean.png - # from a pipe`,
		Flags:  grouped(group{"Flags", []flag{jobsFlag, maxPixelsFlag}}),
		Action: action(runCompare),
	}
}

func runCompare(a *arguments) error {
	if len(a.files) != 2 || a.files[0] == "" {
		a.refuse("compare takes two images: '%s compare REFERENCE IMAGE'", program)
	} else if count(batch.Std, a.files...) > 1 {
		a.refuse("only one of the images can come from standard input")
	}
	a.applyJobs()
	maxPixels := a.maxPixels()
	if a.err != nil {
		return a.err
	}
	ref, err := batch.OpenCompanion(a.files[0], maxPixels)
	if err != nil {
		return err
	}
	defer ref.Close()
	source, err := batch.Open(a.files[1], maxPixels)
	if err != nil {
		return err
	}
	defer source.Close()
	for {
		if err := comparePage(ref, source); err == io.EOF {
			return ref.Finish()
		} else if err != nil {
			return err
		}
	}
}

func comparePage(ref *batch.Companion, source *batch.Source) error {
	frame, err := source.Next()
	if err != nil || frame.Preview {
		return err
	}
	clean, err := ref.For(frame)
	if err != nil {
		return err
	}
	quality, err := psnr.Compare(clean, frame.Image)
	if err != nil {
		return source.Named(err)
	}
	line, err := json.Marshal(quality)
	if err != nil {
		return source.Named(err)
	}
	return printOut(string(line) + "\n")
}
