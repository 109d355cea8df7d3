package median

// MayAsk returns the most that Afford can be asked for, in all, on an image of so many samples.
func (o Options) MayAsk(samples int64) int64 {
	if modes := o.Modes.orDefault(); modes.Has(SaltPepper) || modes.Has(Auto) || modes.Has(Smeared) {
		return rippleBytes * samples
	}
	return 0
}
