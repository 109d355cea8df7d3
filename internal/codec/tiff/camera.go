package tiff

// FromRaw says how to turn a camera's raw file into one that is read.
const FromRaw = "convert it with dcraw -4 -T, or with dcraw -4 -D -T to keep the mosaic for --bayer"

// checkCameraRaw refuses the raw formats that are built on TIFF: DNG, NEF, ARW, PEF and others.
func checkCameraRaw(d directory) error {
	const mosaic, linearRaw = 32803, 34892
	const sony, epson, samsung, nikon, pentax = 32767, 32769, 32770, 34713, 65535
	colour, coding := d.integer(tagPhotometric, 0), d.integer(tagCompression, 0)
	switch {
	case d.has(tagDNGVersion):
		return name.Unsupported("a DNG camera raw file; %s", FromRaw)
	case colour == mosaic, colour == linearRaw, coding == sony, coding == epson, coding == samsung, coding == nikon, coding == pentax:
		return name.Unsupported("a camera raw file; %s", FromRaw)
	}
	return nil
}
