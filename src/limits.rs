//! The sizes past which input is refused. `docs/limits.md` lists them for users.

/// A script, with all that it uses.
pub const SOURCE_BYTES: usize = 64 << 20;
/// A file of a printer's limits.
pub const PRINTER_BYTES: usize = 1 << 20;
/// Brackets, blocks, operators, lists or `use` within each other.
pub const NESTING: u32 = 1_000;
/// Calls that are under way at once.
pub const CALL_DEPTH: usize = 10_000;
/// Reduction steps in one run, unless the user allows more.
pub const DEFAULT_STEPS: u64 = 500_000_000;
/// Items in a list, counting those of lists inside it, or characters in a string.
pub const ITEMS: usize = 10_000_000;
/// Items in the lists of all calls that are under way.
pub const HELD_ITEMS: usize = 2 * ITEMS;
/// The sides of a round thing.
pub const SEGMENTS: std::ops::RangeInclusive<u32> = 3..=10_000;
/// The slices of one twist.
pub const SLICES: u32 = 1_000_000;
/// The points of one loop of a loft, times those of the loop that it is joined to.
pub const LOFT_PAIRS: usize = 25_000_000;
/// How often a wrapped solid goes round.
pub const WRAP_TURNS: f64 = 200.0;
/// The estimate for one model, unless the user allows more.
pub const DEFAULT_TRIANGLES: u64 = 20_000_000;
/// Millimetres from the origin, along any axis.
pub const COORDINATE: f64 = 1e7;
/// Far below anything printable, and far enough above zero for products of sizes not to vanish.
pub const SMALLEST_SIZE: f64 = 1e-9;
/// Shapes, transforms and booleans in one model, so that an endless loop cannot fill the memory.
pub const OPERATIONS: usize = 2_000_000;
/// The convex pieces that one Minkowski sum unites: the faces of one operand times the other's.
pub const MINKOWSKI_PIECES: usize = 100_000;
/// All that one run prints.
pub const PRINTED_BYTES: usize = 64 << 20;
/// An ASCII STL file of about four million triangles, or a binary one of twenty million.
pub const IMPORT_BYTES: usize = 1 << 30;
/// Pairs of faces that cross or overlap in one imported surface. Each costs exact arithmetic.
pub const SELF_CONTACTS: usize = 50_000;
/// The triangles of an OBJ file, or of a 3MF file with its components expanded.
pub const IMPORT_TRIANGLES: usize = 20_000_000;
/// The corners of one face in an OBJ file.
pub const FACE_CORNERS: usize = 20_000;
/// The components and meshes that a 3MF file places, counting each copy.
pub const COMPONENTS: usize = 20_000;
/// Elements of an SVG or 3MF file, or components of a 3MF file, within each other.
pub const FILE_NESTING: u32 = 200;
/// An SVG file: as it is, unpacked, and with its entities, `use` and markers expanded.
pub const SVG_BYTES: usize = 64 << 20;
/// Elements, comments and runs of text in an SVG file.
pub const SVG_NODES: u32 = 1_000_000;
/// The XML entities that an SVG file declares.
pub const SVG_ENTITIES: usize = 2_000;
/// An SVG file's style rules times its elements.
pub const SVG_MATCHES: usize = 100_000_000;
/// The points of all a drawing's fills and strokes, with those of a clip for each thing it cuts.
pub const SVG_POINTS: usize = 2_000_000;
/// In all the strokes of one drawing.
pub const SVG_DASHES: usize = 10_000;
/// The radius of an arc, in an SVG file's own units. It becomes about 300 curves.
pub const SVG_RADIUS: f64 = 1e14;
/// The places where a drawing's lines cross, as estimated from a sample.
pub const SVG_CROSSINGS: usize = 1_000_000;
/// Pixels.
pub const PICTURE_SIDE: std::ops::RangeInclusive<u32> = 1..=8_192;
/// A PNG or JPEG file.
pub const PICTURE_BYTES: usize = 256 << 20;
/// The pixels of a picture that is read, which is room for a phone's 64 megapixels.
pub const PICTURE_PIXELS: usize = 70_000_000;
/// The samples of one relief. Each takes two triangles.
pub const RELIEF_SAMPLES: usize = 4_000_000;
/// The samples along one side of a relief.
pub const RELIEF_SIDE: usize = 20_000;

/// Room for the recursion that [`NESTING`] allows, whatever stack the caller has.
pub const STACK_BYTES: usize = 32 << 20;

/// A count as a message gives it: 10,000.
pub fn grouped(count: impl ToString) -> String {
    let digits = count.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}
