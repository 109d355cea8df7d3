package batch

import (
	"os"
	"strings"
	"testing"
)

func TestCheck(t *testing.T) {
	const overwrites, clashes = "would overwrite", "is both"
	for name, c := range map[string]struct {
		plan            Plan
		links, hardLink [2]string // target and name
		file            string
		want            string
	}{
		"plain":                       {plan: Plan{OutDir: "out", MaskOut: "masks", Report: "report"}},
		"earlier results":             {plan: Plan{OutDir: "out"}, file: "out/a.png"},
		"in place":                    {plan: Plan{InPlace: true}, hardLink: [2]string{"set/a.png", "set/twin.png"}},
		"onto itself":                 {plan: Plan{OutDir: "./set/"}, want: overwrites},
		"by a folder not yet made":    {plan: Plan{OutDir: "new/../set"}, want: overwrites},
		"through a linked folder":     {plan: Plan{OutDir: "out"}, links: [2]string{"set", "out"}, want: overwrites},
		"through .. after a link":     {plan: Plan{OutDir: "deep/.."}, links: [2]string{"set/sub", "deep"}, want: overwrites},
		"through a link to an input":  {plan: Plan{OutDir: "out"}, links: [2]string{"../set/sub/b.png", "out/a.png"}, want: overwrites},
		"an input links to an output": {plan: Plan{OutDir: "out"}, file: "out/c.png", links: [2]string{"../out/c.png", "set/c.png"}, want: overwrites},
		"through a hard link":         {plan: Plan{OutDir: "."}, hardLink: [2]string{"set/a.png", "a.png"}, want: overwrites},
		"changed extension":           {plan: Plan{OutDir: "out"}, file: "set/a.jpg", want: clashes},
		"in another shard":            {plan: Plan{OutDir: "out", Shard: Shard{1, 1000}}, file: "set/a.jpg", want: clashes},
		"dangling link to an output":  {plan: Plan{OutDir: "out"}, links: [2]string{"sub/b.png", "out/a.png"}, want: clashes},
		"masks among the outputs":     {plan: Plan{OutDir: "out", MaskOut: "./out"}, want: clashes},
		"masks onto the inputs":       {plan: Plan{OutDir: "out", MaskOut: "set"}, want: overwrites},
		"report as an output":         {plan: Plan{OutDir: "out", Report: "out/a.png"}, want: clashes},
		"report onto an input":        {plan: Plan{InPlace: true, Report: "set/a.png"}, want: clashes},
		"report linked to an input":   {plan: Plan{InPlace: true, Report: "log"}, hardLink: [2]string{"set/a.png", "log"}, want: overwrites},
		"report onto the list":        {plan: Plan{OutDir: "out", Report: "list", List: "list"}, file: "list", want: overwrites},
		"outputs onto the references": {plan: Plan{OutDir: "out", Ref: Lookup{Path: "out", Folder: true}}, file: "out/sub/b.png", want: overwrites},
		"in place onto the mask":      {plan: Plan{InPlace: true, Mask: Lookup{Path: "set/a.png"}}, want: overwrites},
		"into a subfolder":            {plan: Plan{OutDir: "set/sub"}, file: "set/sub/a.png", want: "may be an original"},
	} {
		t.Run(name, func(t *testing.T) {
			tree(t, strings.Fields("set/a.png set/sub/b.png "+c.file)...)
			if c.links[0] != "" {
				symlink(t, c.links[0], c.links[1])
			}
			if c.hardLink[0] != "" {
				must(t, os.Link(c.hardLink[0], c.hardLink[1]))
			}
			c.plan.Found = Find([]string{"set"}, c.plan.OutDir)
			err := c.plan.Check()
			if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want %q", err, c.want)
			}
		})
	}
}

func TestCheckDropsRepeats(t *testing.T) {
	tree(t, "set/a.png", "set/b.png")
	symlink(t, "a.png", "set/latest.png")
	p := Plan{InPlace: true, Found: Find([]string{"set", "./set/b.png"})}
	must(t, p.Check())
	if len(p.Inputs) != 2 {
		t.Errorf("the inputs are %v, want a.png and b.png once each", p.Inputs)
	}
}
