package median

import (
	"fmt"
	"slices"
	"strings"

	"sprestore/internal/median/defect/peak"
	"sprestore/internal/median/detector"
	"sprestore/internal/median/sighting"
	"sprestore/internal/raster"
	"sprestore/internal/scene/page"
)

// Tuned on some 300 clean pictures (photographs, also compressed and sharpened, star fields, counts, text and
// halftones) against real frames, prints and scans, and against made faults.
const (
	// A fault of the sensor spills under pinpointSpill of its height on its neighbours. Light through a lens spills more.
	pinpointSpill = 0.03
	// severalSpots are evidence, or fewGlaring that stand alone and glaringSpreads high.
	severalSpots, fewGlaring, glaringSpreads = 6, 2, 25
	// A track is at least shortTrack long, and one of longTrack is a fault though it spills, and glares like two.
	// Rays leave a track at least once in hitsPerTrack.
	shortTrack, longTrack, hitsPerTrack = 5, 12, 6
	// Dust lies on the film, so it is sharper than dustSoftness.
	dustSoftness = 0.08
	// demosaiced is how wide a camera makes one hot pixel. Dust comes in all sizes.
	demosaiced = 4
	// A speck is plain if it stands alone and plainSpreads high, and severalPlain are evidence.
	plainSpreads, severalPlain = 20, 4
	// A line is evidence if it is longLine long, and half as much again for each further pixel of its width, and so are severalDropouts.
	longLine, severalDropouts = 60, 3
	// A page is dirty with fewestSpecks, and one more for each lettersPerSpeck. Its middle pageSide is read.
	fewestSpecks, lettersPerSpeck, pageSide = 6, 100, 1536
)

// Advice names the modes that would remove the noise which a run left. The zero value has nothing to say.
type Advice struct {
	Modes   Modes
	Warning string
}

// faults are what each mode that can be advised is for.
var faults = []struct {
	mode Mode
	name string
}{{Hot, "bright spots"}, {Dead, "dark spots"}, {Cosmic, "hits and tracks like cosmic rays"}, {Specks, "specks of dust or dirt"}, {Lines, "bad lines"}}

// Advise looks at an image that the given modes have restored. It reads a bounded part of it, and speaks
// only of faults that are evident and that the mode can remove without taking the scene too.
func Advise(restored detector.Input, ran Modes) Advice {
	var serving Modes
	middle := restored.Bounds().Size().Div(2)
	if p := page.Read(restored.Reader(len(restored.Image.Planes)/2), raster.Square(middle, pageSide/2).Intersect(restored.Bounds())); p != nil {
		if p.HasPrint() {
			if _, specks := p.Dirt(0); specks >= fewestSpecks+p.Letters/lettersPerSpeck {
				serving = Modes{Specks}
			}
		}
	} else {
		for _, seen := range sighting.Look(restored, telling) {
			serving = append(serving, modesFor(seen)...)
		}
	}
	return adviceFor(serving, ran)
}

// adviceFor names the fewest of the serving modes that cover all, less those that ran.
func adviceFor(serving, ran Modes) (a Advice) {
	var names []string
	for _, f := range faults {
		// Specks takes spots of both signs too, and Cosmic the bright ones.
		covered := f.mode != Lines && f.mode != Specks && slices.Contains(serving, Specks) || f.mode == Hot && slices.Contains(serving, Cosmic)
		if slices.Contains(serving, f.mode) && !covered && !ran.Has(f.mode) {
			a.Modes, names = append(a.Modes, f.mode), append(names, f.name)
		}
	}
	if a.Modes != nil {
		a.Warning = fmt.Sprintf("%s are left; unless they are part of the scene, try --detect %s", strings.Join(names, " and "), a.Modes)
	}
	return a
}

// telling reports whether a few sightings could be the start of any advice.
func telling(seen []sighting.Sighting) bool {
	var t tally
	for _, s := range seen {
		if s.Kind != sighting.Line {
			t.add(s)
		} else if isLong(s) || isDropout(s) {
			return true
		}
	}
	return max(t.pinpoints, t.glaring, t.dust, t.plainDust) >= fewGlaring || t.dust > 0 && t.sharp > t.scene
}

func isLong(line sighting.Sighting) bool { return 2*line.Length >= longLine*(1+line.Width) }

func isDropout(line sighting.Sighting) bool {
	return line.Width == 1 && (line.Stuck && line.Length >= longTrack || line.Length >= longLine/2)
}

// tally counts the sightings of one sign.
type tally struct {
	// scene is what proved to be no spot, and sharp the spots that hot or dead would take.
	scene, sharp int
	// Of the sharp ones, pinpoints can hardly be scene. Some of those are tracks, or glaring.
	pinpoints, tracks, glaring int
	// Of the spots that stand alone, some look like dust.
	alone, dust, plainDust int
	// small counts the dust that is no larger than a demosaiced pixel.
	small int
}

func (t *tally) add(s sighting.Sighting) {
	if s.Kind == sighting.Scene {
		t.scene++
		return
	}
	if s.Softness < peak.NarrowestStar {
		t.sharp++
		thin := s.Width <= 1
		if ray := thin && s.Length >= longTrack && s.Alone && s.Blinding; ray || s.Spill < pinpointSpill {
			t.pinpoints++
			t.tracks += raster.Bit(thin && s.Length >= shortTrack)
			t.glaring += raster.Bit(s.Alone && s.Spreads >= glaringSpreads) * (1 + raster.Bit(ray))
		}
	}
	if s.Alone {
		t.alone++
		if !s.Blinding && s.Softness < dustSoftness {
			t.dust++
			t.small += raster.Bit(s.Length <= demosaiced)
		}
		t.plainDust += raster.Bit(!s.Blinding && s.Width > 1 && s.Softness < peak.NarrowestStar && s.Spreads >= plainSpreads)
	}
}

// faulty reports whether there are pinpoints enough, and whether they are most of what their mode would take.
func (t tally) faulty() bool {
	return 2*t.pinpoints >= t.sharp && (t.pinpoints >= max(severalSpots, t.scene/3) && (t.glaring > 0 || t.pinpoints >= t.scene/2) || t.glaring >= fewGlaring)
}

// dusty reports whether the lone spots are mostly sharp, and are not just a few of the scene's many details.
func (t tally) dusty() bool {
	enough := severalSpots
	if t.sharp >= 2*max(severalSpots, t.scene) {
		enough /= 2 // dust so thick that little of it stands alone
	}
	return t.dust >= max(enough, t.scene/2, t.alone/2)
}

// modesFor names the modes for what was seen in one plane.
func modesFor(seen []sighting.Sighting) (ms Modes) {
	var bright, dark tally
	long, dropouts := 0, 0
	for _, s := range seen {
		switch {
		case s.Kind == sighting.Line:
			long += s.Length * raster.Bit(isLong(s))
			dropouts += raster.Bit(isDropout(s))
		case s.Bright:
			bright.add(s)
		default:
			dark.add(s)
		}
	}
	// The more detail a scene has, the more of it is straight by chance.
	if scene := bright.scene + dark.scene; long >= longLine+scene || dropouts >= max(severalDropouts, scene/8) {
		ms = append(ms, Lines)
	}
	// The shortest dropouts pass for spots, and a camera's hot pixels for dust that is all small.
	hot := bright.faulty() && bright.pinpoints > dropouts || bright.dusty() && 10*bright.small >= 9*bright.dust
	dead := dark.faulty() && dark.pinpoints > dropouts
	switch {
	case hot && bright.tracks > 0 && bright.tracks*hitsPerTrack >= bright.pinpoints:
		ms = append(ms, Cosmic)
	case hot:
		ms = append(ms, Hot)
	}
	if dead {
		ms = append(ms, Dead)
	}
	// Glints are only bright and pores only dark, so a few plain specks of both signs are dust.
	if !hot && !dead && (bright.dusty() || dark.dusty()) || min(bright.plainDust, dark.plainDust) > 0 && bright.plainDust+dark.plainDust >= severalPlain {
		ms = append(ms, Specks)
	}
	return ms
}
