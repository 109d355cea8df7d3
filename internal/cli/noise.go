package cli

import (
	"github.com/urfave/cli/v2"

	"io"

	"sprestore/internal/batch"
	"sprestore/internal/noise"
)

func noiseCommand() *cli.Command {
	return &cli.Command{
		Name:      "noise",
		Usage:     "corrupt an image, reproducibly",
		ArgsUsage: "[flags] [FILE]",
		Description: `Impulses strike each channel by itself, and spots, tracks, specks and lines
strike whole pixels. Alpha is left alone. Each further page of a stack or stream
takes the next seed.`,
		UsageText: `# 70% salt and pepper
sprestore noise --density 0.7 clean.png -o noisy.png
# Gaussian noise, then impulses of any value
sprestore noise --kind random --density 0.2 --sigma 10 < in.pgm > out.pgm
# try a mode against a known truth
sprestore noise --kind hot a.png | sprestore --detect hot --ref a.png -o b.png`,
		Flags: grouped(
			group{"Noise", []flag{
				{name: "density", value: "P", usage: "share of the samples that become impulses, from 0 to 1", byDefault: "0.3; 0.05 for jpeg; 0.005 for spots, tracks, specks and lines; 0 with --sigma"},
				{name: "kind", value: "NAME", choices: noise.KindNames(), usage: "salt-pepper; random for impulses of any value; jpeg for salt and pepper saved as JPEG; hot, dead, cosmic, specks or lines", byDefault: "salt-pepper"},
				{name: "sigma", value: "S", usage: "Gaussian noise to add first, on the 0..255 scale", byDefault: "0"},
				{name: "psf", value: "FILE", usage: "blur with this small grey image before anything else"},
				{name: "blur", value: "S", usage: "a Gaussian --psf: its sigma, in pixels", byDefault: "0"},
				seedFlag,
			}},
			group{"Output", []flag{outputFlag, formatFlag}},
			group{"General", []flag{{name: "quiet", short: "q", usage: "print only errors"}, jobsFlag, maxPixelsFlag}},
		),
		Action: action(runNoise),
	}
}

func runNoise(a *arguments) error {
	opt := noise.Options{Kind: parsed(a, "kind", noise.SaltPepper, noise.ParseKind), Seed: a.seed()}
	if !a.given("sigma") {
		opt.Density = opt.Kind.UsualDensity()
	}
	opt.Density = a.number("density", opt.Density, -unbounded, unbounded)
	opt.Sigma = a.number("sigma", 0, 0, unbounded)
	a.check(opt.Validate())
	a.deblurs()
	if len(a.files) > 1 {
		a.refuse("noise takes one image; name its output with -o")
	}
	a.applyJobs()
	input, format, maxPixels := a.onlyInput(), a.format(), a.maxPixels()
	plan := batch.Plan{Output: a.imagePath("output", batch.Std, format), PSF: a.text("psf")}
	plan.Inputs = []batch.Input{batch.File(input)}
	if a.check(plan.Check()); a.err != nil {
		return a.err
	}
	if plan.Output != batch.Std {
		guardOutputs()
	}
	if !a.on("quiet") {
		screen.warn("", a.misnamedOutput())
	}

	var err error
	if opt.PSF, err = a.psf(); err != nil {
		return err
	}
	source, err := batch.Open(input, maxPixels)
	if err != nil {
		return err
	}
	defer source.Close()
	sink, err := batch.CreateImage(plan.Output, batch.OutputFormat(format, plan.Output, source.Format()))
	if err != nil {
		return err
	}
	defer sink.Discard()
	for page := 1; ; page++ {
		frame, err := source.Next()
		if err == io.EOF {
			return sink.Commit()
		} else if err != nil {
			return err
		}
		noise.Add(frame.Image, opt)
		opt.Seed++
		dropped, err := sink.Write(frame)
		if err != nil {
			return err
		}
		if !a.on("quiet") {
			screen.warn(pageName(input, page), append(frame.Warnings, dropped...))
		}
	}
}
