package noise

// Coupling says how impulses fall on the channels of a colour image.
type Coupling uint8

const (
	// Unknown is for a single channel, and for impulses that follow neither rule below.
	Unknown Coupling = iota
	// Independent impulses hit each channel on its own, so the others still show the scene.
	Independent
	// WholePixel impulses make a pixel black or white, so a saturated colour is never one.
	WholePixel
)

// coupling compares what the other channels hold at sure impulses with what they hold anywhere.
func (e *Estimate) coupling() Coupling {
	if len(e.Channels) < 2 {
		return Unknown
	}
	var seen, shared, chance float64
	for i, c := range e.Channels {
		for side, l := range c.Levels {
			if l.Density == 0 {
				continue
			}
			for j, other := range e.Channels {
				if j == i {
					continue
				}
				o := &other.Levels[side]
				all := o.total
				for _, h := range l.verdict.witnesses {
					shared += float64(bit(o.At.Has(h.x, h.y)))
				}
				seen += float64(len(l.verdict.witnesses))
				chance += float64(len(l.verdict.witnesses)) * all.count / max(1, all.area)
			}
		}
	}
	switch {
	case seen == 0:
		return Unknown
	case shared >= 0.98*seen:
		return WholePixel
	case shared < chance+0.1*seen:
		return Independent
	}
	return Unknown
}

// Joint returns one side's level for whole-pixel impulses: the pixels that are at it in every channel.
func (e *Estimate) Joint(side Side) Level {
	var joint Level
	for _, c := range e.Channels {
		if l := c.Levels[side]; joint.Density == 0 || l.Density > 0 && l.Density < joint.Density {
			joint = l
		}
	}
	at := joint.At.Clone()
	for _, c := range e.Channels {
		for i, word := range c.Levels[side].At.Bits {
			at.Bits[i] &= word
		}
	}
	joint.At, joint.cells = at, countCells(at)
	return joint
}
