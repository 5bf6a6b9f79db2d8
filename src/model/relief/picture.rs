//! Reads PNG and JPEG files as brightness.

use super::Grid;
use crate::diagnostic::{Problem, Result, printable};
use crate::limits::{self, grouped};
use std::fmt::Display;
use std::io::Cursor;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

/// The shares of red, green and blue in brightness (Rec. 709), as OpenSCAD has them. They are
/// whole, so that a grey keeps its value exactly.
const LUMA: [f64; 3] = [2126.0, 7152.0, 722.0];
const LUMA_TOTAL: f64 = 10_000.0;

/// A picture whose header has been read.
pub struct Picture<'a> {
    decoder: Decoder<'a>,
    /// Its columns and rows as they are stored.
    stored: [usize; 2],
    orientation: Orientation,
}

/// A reader that has come to the pixels.
enum Decoder<'a> {
    Png(Box<png::Reader<Cursor<&'a [u8]>>>),
    Jpeg(Box<JpegDecoder<ZCursor<&'a [u8]>>>),
}

/// How a place in the upright picture is found in the stored one: a swap, and then the flips.
#[derive(Clone, Copy)]
struct Orientation {
    swaps_axes: bool,
    flips_columns: bool,
    flips_rows: bool,
}

/// Decoded pixels: grey or red, green and blue, and then alpha if the channels are even in number.
struct Pixels {
    bytes: Vec<u8>,
    channels: usize,
    /// Whether a channel has two bytes, the high one first.
    is_deep: bool,
}

fn damaged(format: &str, cause: impl Display) -> Problem {
    let cause = printable(cause.to_string().trim().trim_matches('"'));
    Problem::new(format!("this {format} file cannot be read: {cause}"))
        .help("it may be damaged or cut short; save it again from a picture editor")
}

impl<'a> Picture<'a> {
    /// Tells the format by the first bytes, and refuses more pixels than the limit.
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let picture = if bytes.starts_with(b"\x89PNG") {
            Self::open_png(bytes).map_err(|cause| damaged("PNG", cause))?
        } else if bytes.starts_with(b"\xff\xd8") {
            Self::open_jpeg(bytes)?
        } else {
            return Err(Problem::new("this is not a PNG or JPEG file")
                .help("save it as one of those; `import` reads drawings and meshes"));
        };
        let [columns, rows] = picture.size();
        if columns.saturating_mul(rows) > limits::PICTURE_PIXELS {
            let limit = grouped(limits::PICTURE_PIXELS);
            let message =
                format!("a picture of {columns} × {rows} is past the limit of {limit} pixels");
            return Err(Problem::new(message).help("make it smaller in a picture editor"));
        }
        Ok(picture)
    }

    fn open_png(bytes: &'a [u8]) -> std::result::Result<Self, png::DecodingError> {
        let mut decoder = png::Decoder::new(Cursor::new(bytes));
        decoder.set_transformations(png::Transformations::EXPAND);
        decoder.set_ignore_text_chunk(true);
        decoder.set_ignore_iccp_chunk(true);
        let reader = decoder.read_info()?;
        let info = reader.info();
        Ok(Self {
            stored: [info.width as usize, info.height as usize],
            orientation: Orientation::of(info.exif_metadata.as_deref()),
            decoder: Decoder::Png(Box::new(reader)),
        })
    }

    fn open_jpeg(bytes: &'a [u8]) -> Result<Self> {
        // Unless it is strict, the decoder fills what a file lacks with grey.
        let options = DecoderOptions::default()
            .set_strict_mode(true)
            .set_max_width(u16::MAX.into())
            .set_max_height(u16::MAX.into())
            .jpeg_set_out_colorspace(ColorSpace::RGB);
        let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
        decoder.decode_headers().map_err(|cause| damaged("JPEG", cause))?;
        let info = decoder.info().expect("the headers are decoded");
        Ok(Self {
            stored: [info.width.into(), info.height.into()],
            orientation: Orientation::of(decoder.exif().map(Vec::as_slice)),
            decoder: Decoder::Jpeg(Box::new(decoder)),
        })
    }

    /// Its columns and rows, when it is upright.
    pub fn size(&self) -> [usize; 2] {
        let [columns, rows] = self.stored;
        if self.orientation.swaps_axes {
            [rows, columns]
        } else {
            [columns, rows]
        }
    }

    /// Decodes it to a grid of `size`. White is 1, or black if `invert`; what is transparent is 0
    /// either way.
    pub fn into_grid(self, size: [usize; 2], invert: bool) -> Result<Grid> {
        let upright = self.size();
        let Self { decoder, stored, orientation } = self;
        let pixels = decoder.decode()?;
        let channels = stored[0] * stored[1] * pixels.channels;
        assert_eq!(pixels.bytes.len(), channels << usize::from(pixels.is_deep));
        Ok(Grid::resampled(upright, size, |column, row| {
            pixels.value(orientation.index(stored, column, row), invert)
        }))
    }
}

impl Decoder<'_> {
    fn decode(self) -> Result<Pixels> {
        match self {
            Self::Png(mut reader) => {
                let (colour, depth) = reader.output_color_type();
                let mut bytes = vec![0; reader.output_buffer_size().expect("pixels are limited")];
                let frame = reader.next_frame(&mut bytes).map_err(|cause| damaged("PNG", cause))?;
                if frame.buffer_size() != bytes.len() {
                    return Err(damaged("PNG", "its first frame does not fill it"));
                }
                let is_deep = depth == png::BitDepth::Sixteen;
                Ok(Pixels { bytes, channels: colour.samples(), is_deep })
            }
            Self::Jpeg(mut decoder) => {
                let bytes = decoder.decode().map_err(|cause| damaged("JPEG", cause))?;
                let colours = decoder.output_colorspace().expect("the headers are decoded");
                Ok(Pixels { bytes, channels: colours.num_components(), is_deep: false })
            }
        }
    }
}

impl Orientation {
    /// As EXIF data gives it. With none, or none that can be read, a picture is upright.
    fn of(exif: Option<&[u8]>) -> Self {
        let code = exif.and_then(Self::code).unwrap_or(1);
        Self {
            swaps_axes: matches!(code, 5..=8),
            flips_columns: matches!(code, 2 | 3 | 7 | 8),
            flips_rows: matches!(code, 3 | 4 | 6 | 7),
        }
    }

    /// A fault in some other field, such as a maker's own, does not hide it.
    fn code(exif: &[u8]) -> Option<u32> {
        let read = exif::Reader::new().continue_on_error(true).read_raw(exif.to_vec());
        let fields = read.or_else(|error| error.distill_partial_result(|_| {})).ok()?;
        fields
            .get_field(exif::Tag::Orientation, exif::In::PRIMARY)?
            .value
            .get_uint(0)
    }

    /// The number of the stored pixel that shows at this place.
    fn index(self, [columns, rows]: [usize; 2], column: usize, row: usize) -> usize {
        let [column, row] = if self.swaps_axes { [row, column] } else { [column, row] };
        let column = if self.flips_columns {
            columns - 1 - column
        } else {
            column
        };
        let row = if self.flips_rows { rows - 1 - row } else { row };
        row * columns + column
    }
}

impl Pixels {
    fn channel(&self, pixel: usize, channel: usize) -> f64 {
        let index = pixel * self.channels + channel;
        if self.is_deep {
            u16::from_be_bytes([self.bytes[2 * index], self.bytes[2 * index + 1]]).into()
        } else {
            self.bytes[index].into()
        }
    }

    fn value(&self, pixel: usize, invert: bool) -> f64 {
        let full = if self.is_deep {
            f64::from(u16::MAX)
        } else {
            f64::from(u8::MAX)
        };
        let brightness = if self.channels < 3 {
            self.channel(pixel, 0) / full
        } else {
            let shares = (0..3).map(|channel| LUMA[channel] * self.channel(pixel, channel));
            shares.sum::<f64>() / (LUMA_TOTAL * full)
        };
        let value = if invert { 1.0 - brightness } else { brightness };
        if self.channels.is_multiple_of(2) {
            value * (self.channel(pixel, self.channels - 1) / full)
        } else {
            value
        }
    }
}
