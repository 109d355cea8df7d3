// Package tiff reads and writes TIFF and BigTIFF, keeping each page's layout and tags.
//
// golang.org/x/image/tiff cannot serve: it drops tags and pages, and knows few sample types.
package tiff

import "sprestore/internal/codec/frame"

const name frame.Name = "TIFF"

type tag uint16

const (
	tagSubfileType     tag = 254
	tagWidth           tag = 256
	tagHeight          tag = 257
	tagBits            tag = 258
	tagCompression     tag = 259
	tagPhotometric     tag = 262
	tagFillOrder       tag = 266
	tagDescription     tag = 270
	tagStripOffsets    tag = 273
	tagOrientation     tag = 274
	tagSamples         tag = 277
	tagRowsPerStrip    tag = 278
	tagStripBytes      tag = 279
	tagMinSample       tag = 280
	tagMaxSample       tag = 281
	tagXResolution     tag = 282
	tagYResolution     tag = 283
	tagPlanar          tag = 284
	tagGreyCurve       tag = 291
	tagGroup3Options   tag = 292
	tagGroup4Options   tag = 293
	tagResolutionUnit  tag = 296
	tagPageNumber      tag = 297
	tagTransfer        tag = 301
	tagPredictor       tag = 317
	tagColourMap       tag = 320
	tagTileWidth       tag = 322
	tagTileHeight      tag = 323
	tagTileOffsets     tag = 324
	tagTileBytes       tag = 325
	tagSubIFDs         tag = 330
	tagInkSet          tag = 332
	tagExtraSamples    tag = 338
	tagSampleFormat    tag = 339
	tagSignedMin       tag = 340
	tagSignedMax       tag = 341
	tagJPEGTables      tag = 347
	tagJPEGProcess     tag = 512
	tagThumbnail       tag = 513
	tagYCbCrPosition   tag = 531
	tagReferenceRange  tag = 532
	tagXMP             tag = 700
	tagDepth           tag = 32997
	tagPixelScale      tag = 33550
	tagMetaMorphPlanes tag = 33629
	tagTiePoints       tag = 33922
	tagTransformation  tag = 34264
	tagEXIF            tag = 34665
	tagICC             tag = 34675
	tagGeoKeys         tag = 34735
	tagGPS             tag = 34853
	tagLayers          tag = 37724
	tagInterop         tag = 40965
	tagGDALMetadata    tag = 42112
	tagNoData          tag = 42113
	tagDNGVersion      tag = 50706
	tagRPC             tag = 50844
	tagMicroManager    tag = 51123
)

// structural reports whether a tag says how the samples are stored. The writer makes these anew.
func (t tag) structural() bool {
	switch t {
	case tagWidth, tagHeight, tagBits, tagCompression, tagPhotometric, tagFillOrder, tagStripOffsets, tagSamples,
		tagRowsPerStrip, tagStripBytes, tagPlanar, tagGroup3Options, tagGroup4Options, tagPredictor, tagTileWidth,
		tagTileHeight, tagTileOffsets, tagTileBytes, tagSubIFDs, tagExtraSamples, tagSampleFormat:
		return true
	}
	return false
}

// rangeBound reports whether a tag holds only for the depth or palette that it was written with.
func (t tag) rangeBound() bool {
	switch t {
	case tagMinSample, tagMaxSample, tagGreyCurve, tagTransfer, tagColourMap, tagSignedMin, tagSignedMax, tagNoData:
		return true
	}
	return false
}

func (t tag) geographic() bool {
	return t == tagPixelScale || t == tagTiePoints || t == tagTransformation || t == tagGeoKeys || t == tagRPC
}

// stale names a tag that would be wrong in a new file, because it holds offsets into the old one
// or a copy of its pixels. It returns "" for any other.
func (t tag) stale() string {
	switch t {
	case 288, 289:
		return "the list of free space"
	case tagThumbnail, 514:
		return "the JPEG thumbnail"
	case 33471, 33560:
		return "Olympus SIS metadata"
	case 33628, tagMetaMorphPlanes, 33630, 33631:
		return "MetaMorph UIC metadata"
	case 34412:
		return "Zeiss LSM metadata"
	case 37706:
		return "TVIPS metadata"
	case tagLayers:
		return "Photoshop layers"
	}
	return ""
}

func (t tag) copiesPixels() bool { return t == tagThumbnail || t == tagLayers }

// Values of tagSubfileType, which add up.
const (
	reducedPage = 1
	maskPage    = 4
)
