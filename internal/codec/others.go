package codec

import "sprestore/internal/codec/tiff"

// otherFormat is a file that people may hand over, recognised only to be refused by name.
type otherFormat struct {
	offset              int
	magic, name, advice string
}

// identify returns the zero value for a file that it does not know.
func identify(head []byte) otherFormat {
	for _, other := range otherFormats {
		if at(head, other.offset, other.magic) {
			return other
		}
	}
	return otherFormat{}
}

const (
	canonRaw = "II*\x00\x10\x00\x00\x00CR\x02"
	mp4      = "MP4 or QuickTime video"

	fromDICOM = "convert it with DCMTK (dcm2pnm +on2 +Fa in.dcm out, for a PNG of each frame), or save pydicom's pixel_array with tifffile"
	fromHDF5  = "save the data set as TIFF (gdal_translate HDF5:in.h5://path/to/data out.tif, or h5py and tifffile)"
	fromMRC   = "convert it with IMOD (mrc2tif -s in.mrc out.tif), or with mrcfile and tifffile"
	fromGDAL  = "convert it with gdal_translate in.img out.tif"
	fromGatan = "export it as TIFF from Fiji, or convert it with IMOD (dm2mrc in.dm4 out.mrc, then mrc2tif -s out.mrc out.tif)"
	fromVideo = "pipe it through ffmpeg: ffmpeg -i in.mp4 -f yuv4mpegpipe -strict -1 - | sprestore | ffmpeg -i - -c:v ffv1 out.mkv"
	unpack    = "unpack it first"
)

var otherFormats = [...]otherFormat{
	// These start with anything, so they come first.
	{128, "DICM", "DICOM", fromDICOM},
	{208, "MAP ", "MRC", fromMRC},
	{208, "MAP\x00", "MRC", fromMRC},
	{512, "\x89HDF\r\n", "HDF5", fromHDF5},
	{1024, "\x89HDF\r\n", "HDF5", fromHDF5},
	{2048, "\x89HDF\r\n", "HDF5", fromHDF5},

	{0, "\x89HDF", "HDF5", fromHDF5},
	{0, "\x0e\x03\x13\x01", "HDF4", "convert it with gdal_translate"},
	{0, "LBLSIZE", "VICAR", fromGDAL},
	{0, "PDS_VERSION_ID", "a PDS image", fromGDAL},
	{0, "ODL_VERSION_ID", "a PDS image", fromGDAL},
	{0, "CCSD3ZF", "a PDS image", fromGDAL},
	{0, "NJPL1I", "a PDS image", fromGDAL},
	{0, "\x00\x00\x00\x03", "Gatan DM3", fromGatan},
	{0, "\x00\x00\x00\x04", "Gatan DM4", fromGatan},
	{0, "\x08\x00\x05\x00", "DICOM", fromDICOM}, // without its preamble
	{0, "\x08\x00\x08\x00", "DICOM", fromDICOM},
	{0, "\x08\x00\x00\x00\x04\x00\x00\x00", "DICOM", fromDICOM},

	{0, canonRaw, "camera raw (Canon CR2)", tiff.FromRaw},
	{4, "ftypcrx", "camera raw (Canon CR3)", tiff.FromRaw},
	{6, "HEAPCCDR", "camera raw (Canon CRW)", tiff.FromRaw},
	{0, "FUJIFILM", "camera raw (Fujifilm RAF)", tiff.FromRaw},
	{0, "IIRO", "camera raw (Olympus ORF)", tiff.FromRaw},
	{0, "IIRS", "camera raw (Olympus ORF)", tiff.FromRaw},
	{0, "MMOR", "camera raw (Olympus ORF)", tiff.FromRaw},
	{0, "IIU\x00", "camera raw (Panasonic RW2)", tiff.FromRaw},
	{0, "\x00MRM", "camera raw (Minolta MRW)", tiff.FromRaw},
	{0, "FOVb", "camera raw (Sigma X3F)", tiff.FromRaw},

	{0, "GIF8", "GIF", ""},
	{0, "%PDF", "PDF", ""},
	{0, "8BPS", "Photoshop PSD", ""},
	{0, "v/1\x01", "OpenEXR", ""},
	{0, "Pf\n", "PFM", ""},
	{0, "PF\n", "PFM", ""},
	{4, "ftypavi", "AVIF", ""},
	{4, "ftyphei", "HEIC", ""},
	{4, "ftypmif1", "HEIF", ""},
	{4, "ftyp", mp4, fromVideo},
	{4, "styp", mp4, fromVideo},
	{4, "moov", mp4, fromVideo},
	{4, "moof", mp4, fromVideo},
	{4, "mdat", mp4, fromVideo},
	{4, "wide", mp4, fromVideo},
	{4, "free", mp4, fromVideo},
	{0, "\x1a\x45\xdf\xa3", "Matroska or WebM video", fromVideo},
	{8, "AVI ", "AVI video", fromVideo},
	{0, "\x00\x00\x01\xba", "MPEG video", fromVideo},
	{0, "\x00\x00\x01\xb3", "MPEG video", fromVideo},
	{0, "\x00\x00\x00\x01\x67", "H.264 video", fromVideo},
	{0, "\x47\x40\x11", "an MPEG transport stream", fromVideo},
	{0, "\x47\x40\x00", "an MPEG transport stream", fromVideo},
	{0, "\x06\x0e\x2b\x34", "MXF video", fromVideo},
	{0, "\x30\x26\xb2\x75", "Windows Media video", fromVideo},
	{0, "FLV\x01", "Flash video", fromVideo},
	{0, "OggS", "Ogg video", fromVideo},
	{4, "jP  ", "JPEG 2000", ""},
	{0, "\xff\x4f\xff\x51", "JPEG 2000", ""},
	{4, "JXL ", "JPEG XL", ""},
	{0, "\xff\x0a", "JPEG XL", ""},
	{0, "\x93NUMPY", "a NumPy array", ""},
	{0, gzipMagic, "a gzip archive", unpack},
	{0, "\x1f\x9d", "a compress archive (.Z)", unpack},
	{0, "BZh", "a bzip2 archive", unpack},
	{0, "\xfd7zXZ", "an xz archive", unpack},
	{0, "PK\x03\x04", "a zip archive", unpack},
	{0, "<svg", "SVG", ""},
	{0, "<?xml", "XML or SVG", ""},
	{0, "version https://git-lfs", "a Git LFS pointer", "run git lfs pull"},
	{0, "\xff\xfe", "UTF-16 text (the > of Windows PowerShell makes it of any output)", ""},
}
