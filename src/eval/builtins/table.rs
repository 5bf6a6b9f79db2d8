//! The one table of built-ins. The forms of one name are tried in the order that they have here.

use super::descriptor::Run::{Any, Promotion, Real, Whole};
use super::{Descriptor, Effect, Kind, Parameter, Passing, Returns};
use super::{booleans, commands, imports, lists, maths, outlines, parts};
use super::{placing, printing, relief, rounding, solids, sweeps, text, transforms, vectors};
use crate::geometry::{cos_degrees, sin_degrees};
use crate::model::Operation;
use Effect::{ChangesInPlace, Combines, Command, Delegates, Makes, Measures, Pure, Rounds};

/// Declares [`Builtin`], its list and its descriptors. An entry is its help text, and then
/// `Variant = name(required: Kind, [keyword: Kind]; named: Kind) -> Returns, Effect, Run;`, or ends
/// with the variadic parameter `..name: Kind`.
macro_rules! builtins {
    ($(
        $(#[doc = $help:literal])+
        $variant:ident = $name:ident(
            $($required:ident: $required_kind:ident),* $(,)?
            $([$keyword:ident: $keyword_kind:ident])?
            $(; $($named:ident: $named_kind:ident),+)?
            $(..$variadic:ident: $variadic_kind:ident)?
        ) -> $returns:ident, $effect:expr, $run:expr;
    )+) => {
        /// One way to call a built-in function.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Builtin {
            $($(#[doc = $help])+ $variant,)+
        }

        impl Builtin {
            /// Every form, in the table's order.
            pub const ALL: &[Self] = &[$(Self::$variant),+];
        }

        static DESCRIPTORS: [Descriptor; Builtin::ALL.len()] = [$(Descriptor {
            name: stringify!($name),
            parameters: &[
                $(parameter(stringify!($required), Kind::$required_kind, Passing::Required),)*
                $(parameter(stringify!($keyword), Kind::$keyword_kind, Passing::Keyword),)?
                $($(parameter(stringify!($named), Kind::$named_kind, Passing::Named),)+)?
                $(parameter(stringify!($variadic), Kind::$variadic_kind, Passing::Variadic),)?
            ],
            returns: Returns::$returns,
            effect: $effect,
            help: concat!($($help),+),
            run: $run,
        }),+];
    };
}

const fn parameter(name: &'static str, kind: Kind, passing: Passing) -> Parameter {
    Parameter { name, kind, passing }
}

impl Builtin {
    /// All that is declared of it.
    #[inline]
    pub fn descriptor(self) -> &'static Descriptor {
        &DESCRIPTORS[self as usize]
    }

    /// What a script calls it.
    pub fn name(self) -> &'static str {
        self.descriptor().name
    }

    /// The forms that have this name.
    pub fn named(name: &str) -> impl Iterator<Item = Self> {
        Self::ALL
            .iter()
            .copied()
            .filter(move |builtin| builtin.name() == name)
    }
}

builtins! {
    /// A cube with edges of `e`, or a box if that is a point of three sides.
    Cube = cube(e: Sizes; center: Bool) -> Solid, Makes, Any(solids::cube);
    /// A box with those sides.
    CubeOfSides = cube(x: Size, y: Size, z: Size; center: Bool)
        -> Solid, Makes, Any(solids::cuboid);
    /// A box with those sides.
    Box = box(x: Size, y: Size, z: Size; center: Bool) -> Solid, Makes, Any(solids::cuboid);
    /// A box whose three sides are the point `size`, or a cube if that is one number.
    BoxOfSize = box(size: Sizes; center: Bool) -> Solid, Makes, Any(solids::cube);
    /// A sphere of radius `r`, about the origin.
    Sphere = sphere(r: Size; segments: Count) -> Solid, Makes, Any(solids::sphere);
    /// A sphere of radius `r`, about a point.
    SphereAt = sphere(x: Length, y: Length, z: Length, r: Size; segments: Count)
        -> Solid, Makes, Any(solids::sphere_at);
    /// A sphere of diameter `d`, about the origin.
    SphereByDiameter = sphere([d: Size]; segments: Count) -> Solid, Makes, Any(solids::sphere);
    /// A sphere of diameter `d`, about a point.
    SphereAtByDiameter = sphere(x: Length, y: Length, z: Length, [d: Size]; segments: Count)
        -> Solid, Makes, Any(solids::sphere_at);
    /// A cylinder along Z, of radius `r` and height `h`.
    Cylinder = cylinder(r: Size, h: Size; segments: Count, center: Bool)
        -> Solid, Makes, Any(solids::cylinder);
    /// A rod of radius `r`, from the origin to a point.
    Rod = cylinder(x: Length, y: Length, z: Length, r: Size; segments: Count)
        -> Solid, Makes, Any(solids::rod);
    /// A cylinder along Z, of diameter `d` and height `h`.
    CylinderByDiameter = cylinder(h: Size, [d: Size]; segments: Count, center: Bool)
        -> Solid, Makes, Any(solids::cylinder);
    /// A rod of diameter `d`, from the origin to a point.
    RodByDiameter = cylinder(x: Length, y: Length, z: Length, [d: Size]; segments: Count)
        -> Solid, Makes, Any(solids::rod);
    /// A cone with its apex up, or a frustum whose upper radius is `top`.
    Cone = cone(r: Size, h: Size; top: SizeOrZero, segments: Count, center: Bool)
        -> Solid, Makes, Any(solids::cone);
    /// A cone of diameter `d` with its apex up, or a frustum whose upper diameter is `top_d`.
    ConeByDiameter = cone(h: Size, [d: Size]; top_d: SizeOrZero, segments: Count, center: Bool)
        -> Solid, Makes, Any(solids::cone_by_diameter);
    /// A ring of radius `R` about Z, with a tube of the smaller radius `r`.
    Torus = torus(r: Size, R: Size; segments: Count) -> Solid, Makes, Any(solids::torus);
    /// A pyramid of height `h`, on a square with edges of `e`.
    Pyramid = pyramid(e: Size, h: Size; center: Bool) -> Solid, Makes, Any(solids::pyramid);
    /// A regular tetrahedron with edges of `e`, standing on a face.
    Tetrahedron = tetrahedron(e: Size; center: Bool) -> Solid, Makes, Any(solids::tetrahedron);
    /// The solid that `faces` enclose. Each lists `points` by number, counter-clockwise from
    /// outside.
    Polyhedron = polyhedron(points: Points, faces: Faces) -> Solid, Makes, Any(solids::polyhedron);
    /// The solid in an STL, OBJ or 3MF file, or the outline in an SVG file. `path` is relative to
    /// the script.
    Import = import(path: Path) -> Shape, Makes, Any(imports::import);
    /// A relief of a PNG or JPEG file, or of rows of numbers from 0 to 1. Samples are `pitch`
    /// apart, and thicker than `base` by up to `h`.
    Surface = surface(
        source: Samples; pitch: Size, h: Size, base: SizeOrZero, invert: Bool, columns: Count
    ) -> Solid, Makes, Any(relief::surface);

    /// A circle of radius `r`, about the origin.
    Circle = circle(r: Size; segments: Count) -> Outline, Makes, Any(outlines::circle);
    /// A circle of diameter `d`, about the origin.
    CircleByDiameter = circle([d: Size]; segments: Count) -> Outline, Makes, Any(outlines::circle);
    /// A rectangle with those sides.
    Rect = rect(x: Size, y: Size; center: Bool) -> Outline, Makes, Any(outlines::rect);
    /// What a loop through `points` encloses an odd number of times.
    Polygon = polygon(points: PlanarPoints) -> Outline, Makes, Any(outlines::polygon);
    /// Text from the origin, with capitals about `size` tall. `font` is the name of an installed
    /// font, or a TTF or OTF file. `align` is "left", "center" or "right".
    Text = text(
        string: String, size: Size; font: Path, weight: Weight, align: Alignment, spacing: Factor
    ) -> Outline, Makes, Any(text::text);
    /// A new outline, grown by `d` or shrunk. Its `corners` are "round", "sharp" or "chamfer".
    Offset = offset(outline: Outline, d: Length; corners: Corners, segments: Count)
        -> Outline, Makes, Any(outlines::offset);
    /// A solid that rises from z = 0 to `h`, turning clockwise by `twist` and growing by `scale`,
    /// which may be one factor for each axis.
    Extrude = extrude(outline: Outline, h: Size;
        center: Bool, twist: Angle, scale: Growth, segments: Count)
        -> Solid, Makes, Any(outlines::extrude);
    /// A solid made by turning an outline about Z, by `angle` or all the way. With `pitch` it is a
    /// helix, which rises that far in each turn.
    Revolve = revolve(outline: Outline; angle: Angle, pitch: SizeOrZero, segments: Count)
        -> Solid, Makes, Any(outlines::revolve);
    /// An outline carried along the points of `path`, with a mitre at each.
    Sweep = sweep(outline: Outline, path: Route; twist: Angle, scale: Number, closed: Bool)
        -> Solid, Makes, Any(sweeps::sweep);
    /// A ruled solid through `outlines`, each at one of the `heights`.
    Loft = loft(outlines: Outlines, heights: Lengths) -> Solid, Makes, Any(sweeps::loft);
    /// A solid bent round a cylinder of radius `r` about Z: X runs round it, Y up it, and Z out of
    /// it. The old solid leaves the scene.
    Wrap = wrap(solid: Solid, r: Size; segments: Count) -> Solid, Rounds, Any(sweeps::wrap);
    /// A solid's shadow on the XY plane.
    Projection = projection(solid: Solid) -> Outline, Makes, Any(sweeps::projection);
    /// A solid's cut at the height `z`.
    Section = section(solid: Solid, z: Length) -> Outline, Makes, Any(sweeps::section);

    // A transform in space takes an outline too, so long as it stays in its plane.
    // Named axes come before the forms for outlines, which would refuse `x:` and `y:` of a solid.
    /// Moves a shape in place, along the axes that are named.
    TranslateAxes = translate(shape: Shape; x: Length, y: Length, z: Length)
        -> Shape, ChangesInPlace, Any(transforms::translate_axes);
    /// Moves a shape in place, so that its origin goes to `point`.
    TranslateBy = translate(shape: Shape, point: Point)
        -> Shape, ChangesInPlace, Any(transforms::translate_by);
    /// Moves a shape in place.
    Translate = translate(solid: Shape, x: Length, y: Length, z: Length)
        -> Shape, ChangesInPlace, Any(transforms::translate);
    /// Moves an outline in place.
    TranslateOutline = translate(outline: Outline, x: Length, y: Length)
        -> Shape, ChangesInPlace, Any(transforms::translate_outline);
    /// Turns a shape in place: about X, then Y, then Z.
    Rotate = rotate(solid: Shape, x: Angle, y: Angle, z: Angle)
        -> Shape, ChangesInPlace, Any(transforms::rotate);
    /// Turns a shape in place, about the axes that are named, through the point `about` or the
    /// origin.
    RotateAxes = rotate(shape: Shape; x: Angle, y: Angle, z: Angle, about: Point)
        -> Shape, ChangesInPlace, Any(transforms::rotate_axes);
    /// Turns a shape in place, about the line along `axis` (or Z) through `about` (or the origin).
    /// `angle` may be a point of angles about X, Y and Z.
    RotateAbout = rotate(shape: Shape, angle: Angles; axis: Vector, about: Point)
        -> Shape, ChangesInPlace, Any(transforms::rotate_about);
    /// Scales a shape in place, along the axes that are named.
    ScaleAxes = scale(shape: Shape; x: Factor, y: Factor, z: Factor)
        -> Shape, ChangesInPlace, Any(transforms::scale_axes);
    /// Scales a shape in place, about the origin. A negative factor mirrors it.
    Scale = scale(solid: Shape, x: Factor, y: Factor, z: Factor)
        -> Shape, ChangesInPlace, Any(transforms::scale);
    /// Scales an outline in place, about the origin. A negative factor mirrors it.
    ScaleOutline = scale(outline: Outline, x: Factor, y: Factor)
        -> Shape, ChangesInPlace, Any(transforms::scale_outline);
    /// Scales a shape in place by `k`: one factor for every axis, or a point of them.
    ScaleBy = scale(shape: Shape, k: Factors) -> Shape, ChangesInPlace, Any(transforms::scale_by);
    /// Scales a shape in place to that size, about the origin. An axis that is left out keeps its
    /// proportion to the first that is given.
    Resize = resize(shape: Shape; x: Size, y: Size, z: Size)
        -> Shape, ChangesInPlace, Any(placing::resize);
    /// Reflects a shape in place, in the plane through the origin whose normal has those parts.
    MirrorAxes = mirror(shape: Shape; x: Number, y: Number, z: Number)
        -> Shape, ChangesInPlace, Any(transforms::mirror_axes);
    /// Reflects a shape in place, in the plane through the origin with that `normal`.
    MirrorBy = mirror(shape: Shape, normal: Vector)
        -> Shape, ChangesInPlace, Any(transforms::mirror_by);
    /// Reflects a shape in place, in the plane through the origin with that normal.
    Mirror = mirror(solid: Shape, nx: Number, ny: Number, nz: Number)
        -> Shape, ChangesInPlace, Any(transforms::mirror);
    /// Reflects an outline in place, in the line through the origin with that normal.
    MirrorOutline = mirror(outline: Outline, nx: Number, ny: Number)
        -> Shape, ChangesInPlace, Any(transforms::mirror_outline);
    /// Applies three `rows` of four numbers to a shape, in place.
    Transform = transform(shape: Shape, rows: Matrix)
        -> Shape, ChangesInPlace, Any(transforms::transform);
    /// Moves a shape in place, so that the anchor that `words` name is on the origin.
    Align = align(shape: Shape, words: Anchor) -> Shape, ChangesInPlace, Any(placing::align);
    /// Moves a shape in place, so that the anchor that `words` name is on `point`.
    AlignTo = align(shape: Shape, words: Anchor, point: Point)
        -> Shape, ChangesInPlace, Any(placing::align_to);
    /// Colours a solid in place. `color` is "#rrggbb" or a CSS name.
    Color = color(solid: Solid, color: Colour) -> Shape, ChangesInPlace, Any(transforms::color);

    /// All of the shapes, which leave the scene.
    Union = union(..shapes: Shape) -> Shape, Combines(Operation::Union), Any(booleans::combine);
    /// The first shape, less the others. They all leave the scene.
    Difference = difference(..shapes: Shape)
        -> Shape, Combines(Operation::Difference), Any(booleans::combine);
    /// What the shapes share. They leave the scene.
    Intersection = intersection(..shapes: Shape)
        -> Shape, Combines(Operation::Intersection), Any(booleans::combine);
    /// The smallest convex shape round the shapes, which leave the scene.
    Hull = hull(..shapes: Shape) -> Shape, Combines(Operation::Hull), Any(booleans::combine);
    /// Each shape swept over the others, which is slow unless they are convex. They leave the
    /// scene.
    Minkowski = minkowski(..shapes: Shape)
        -> Shape, Combines(Operation::Minkowski), Any(booleans::combine);
    /// A new shape whose `edges` are rounded to the radius `r`. The old one leaves the scene, as
    /// does `within`, which must hold each edge.
    Fillet = fillet(shape: Shape, r: Size; edges: Edges, within: Shape, segments: Count)
        -> Shape, Rounds, Any(rounding::fillet);
    /// A new shape whose `edges` are cut back by `d` along each face. The old one leaves the scene,
    /// as does `within`, which must hold each edge.
    Chamfer = chamfer(shape: Shape, d: Size; edges: Edges, within: Shape)
        -> Shape, Rounds, Any(rounding::chamfer);

    /// A new shape like this one, which can be moved by itself.
    Copy = copy(shape: Shape) -> Shape, Makes, Any(commands::copy);
    /// Takes solids out of the scene.
    Remove = remove(..shapes: Shape) -> Done, Command, Any(commands::remove);
    /// Records solids, or outlines for SVG, as they are now, as a part with a `name`. A scene that
    /// has parts exports only those.
    Export = export(name: String, ..shapes: Shape) -> Done, Command, Any(parts::export);
    /// Empties the scene.
    Init = init() -> Done, Command, Any(commands::clear);
    /// Empties the scene, and sets the size of pictures in pixels.
    InitPicture = init(w: Count, h: Count) -> Done, Command, Any(commands::init_picture);
    /// Empties the scene. Handles stay usable.
    Clear = clear() -> Done, Command, Any(commands::clear);
    /// Records the scene as a frame.
    Paint = paint() -> Done, Command, Any(commands::paint);
    /// Records the scene as a frame with a `name`.
    PaintNamed = paint(name: String) -> Done, Command, Any(commands::paint_named);
    /// Gives the round shapes that follow `n` segments to the turn.
    Segments = segments(n: Count) -> Done, Command, Any(commands::segments);
    /// Gives `empty`.
    Test = test() -> Empty, Pure, Any(commands::test);
    /// Calls the built-in or operator of that `name`, without any trailing `empty` that it has no
    /// use for.
    Backend = backend(name: String, a: Any, b: Any) -> Any, Delegates, Any(commands::backend);
    /// Writes an empty line.
    PrintBlank = print() -> Done, Command, Any(commands::print_blank);
    /// Writes the `values` on a line, with spaces between.
    Print = print(..values: Any) -> Done, Command, Any(commands::print);
    /// Fails unless `ok`: the part is wrong.
    Assert = assert(ok: Bool) -> Done, Command, Any(commands::assert);
    /// Fails with `message` unless `ok`: the part is wrong.
    AssertWithMessage = assert(ok: Bool, message: Any)
        -> Done, Command, Any(commands::assert_with_message);
    /// Fails unless `ok`: the parameters make no sense together, and trials skip such values.
    Require = require(ok: Bool) -> Done, Command, Any(commands::require);
    /// Fails with `message` unless `ok`: the parameters make no sense together, and trials skip
    /// such values.
    RequireWithMessage = require(ok: Bool, message: Any)
        -> Done, Command, Any(commands::require_with_message);

    /// The volume of a solid's mesh, in mm³.
    Volume = volume(solid: Solid) -> Real, Measures, Any(commands::volume);
    /// The area of a solid's surface, or of an outline, in mm².
    Area = area(shape: Shape) -> Real, Measures, Any(commands::area);
    /// How many separate pieces a solid has. A cavity is not one.
    Bodies = bodies(solid: Solid) -> Int, Measures, Any(commands::bodies);
    /// The lowest and the highest corner of the box round a shape.
    Bounds = bounds(shape: Shape) -> List, Measures, Any(placing::bounds);
    /// The sides of the box round a shape.
    Size = size(shape: Shape) -> Vector, Measures, Any(placing::size);
    /// The point of the box round a shape that `words` name, such as "top left".
    Anchor = anchor(shape: Shape, words: Anchor) -> Vector, Measures, Any(placing::anchor);
    /// The volume that two solids share, in mm³.
    Overlap = overlap(a: Solid, b: Solid) -> Real, Measures, Any(printing::overlap);
    /// The least distance between two solids, which is 0 if they touch or overlap.
    Clearance = clearance(a: Solid, b: Solid) -> Real, Measures, Any(printing::clearance);
    /// The thinnest wall: the least distance through the material between faces that are within 30°
    /// of back to back.
    Thickness = thickness(solid: Solid) -> Real, Measures, Any(printing::thickness);
    /// The area that faces down and leans more than `angle` (45°) from upright, but for what lies
    /// on the lowest plane.
    Overhang = overhang(solid: Solid; angle: Angle) -> Real, Measures, Any(printing::overhang);

    /// `n` as a real.
    IntToReal = int2real(n: Int) -> Real, Pure, Promotion;
    /// `x` without its fraction.
    RealToInt = real2int(x: Number) -> Int, Pure, Whole(f64::trunc);
    /// The greatest int that is at most `x`.
    Floor = floor(x: Number) -> Int, Pure, Whole(f64::floor);
    /// The least int that is at least `x`.
    Ceil = ceil(x: Number) -> Int, Pure, Whole(f64::ceil);
    /// The int nearest to `x`. A half goes away from zero.
    Round = round(x: Number) -> Int, Pure, Whole(f64::round);
    /// The sine of `angle` degrees.
    Sin = sin(angle: Angle) -> Real, Pure, Real(sin_degrees);
    /// The cosine of `angle` degrees.
    Cos = cos(angle: Angle) -> Real, Pure, Real(cos_degrees);
    /// The tangent of `angle` degrees.
    Tan = tan(angle: Angle) -> Real, Pure, Real(maths::tan);
    /// The angle, in degrees, whose sine is `x`.
    Asin = asin(x: Number) -> Real, Pure, Real(|x| maths::degrees(x.asin()));
    /// The angle, in degrees, whose cosine is `x`.
    Acos = acos(x: Number) -> Real, Pure, Real(|x| maths::degrees(x.acos()));
    /// The angle, in degrees, whose tangent is `x`.
    Atan = atan(x: Number) -> Real, Pure, Real(|x| maths::degrees(x.atan()));
    /// The angle, in degrees, from the X axis to the point (`x`, `y`).
    Atan2 = atan2(y: Number, x: Number) -> Real, Pure, Any(maths::atan2);
    /// The square root of `x`.
    Sqrt = sqrt(x: Number) -> Real, Pure, Real(f64::sqrt);
    /// `x` to the power of `y`.
    Pow = pow(x: Number, y: Number) -> Real, Pure, Any(maths::pow);
    /// Euler's number to the power of `x`.
    Exp = exp(x: Number) -> Real, Pure, Real(f64::exp);
    /// The natural logarithm of `x`.
    Ln = ln(x: Number) -> Real, Pure, Real(f64::ln);
    /// `x` without its sign.
    Abs = abs(x: Number) -> Number, Pure, Any(maths::abs);
    /// The least of the `numbers`, which may be in lists.
    Min = min(..numbers: Number) -> Number, Pure, Any(maths::min);
    /// The greatest of the `numbers`, which may be in lists.
    Max = max(..numbers: Number) -> Number, Pure, Any(maths::max);
    /// The `values` as one string, with nothing between.
    Str = str(..values: Any) -> String, Pure, Any(maths::str);
    /// How many items a list or a vector has, or characters a string.
    Len = len(list: ListOrString) -> Int, Pure, Any(maths::len);
    /// A new list with `item` at its end.
    Append = append(list: List, item: Any) -> List, Pure, Any(maths::append);
    /// A list, a string or a vector, backward.
    Reverse = reverse(list: ListOrString) -> Any, Pure, Any(lists::reverse);
    /// The sum of a list of numbers or of vectors. That of ints, or of nothing, is an int.
    Sum = sum(list: List) -> Any, Pure, Any(lists::sum);
    /// The reals from `from` to `to`, `by` apart. An end that is reached but for rounding is
    /// included.
    StepsBy = steps(from: Number, to: Number, [by: Number]) -> List, Pure, Any(lists::steps_by);
    /// `count` reals, evenly spaced, of which the first is `from` and the last is `to`.
    StepsCounted = steps(from: Number, to: Number, [count: Count])
        -> List, Pure, Any(lists::steps_counted);

    /// A vector in the plane.
    PlanarVector = vec(x: Number, y: Number) -> Vector, Pure, Any(vectors::planar);
    /// A vector in space.
    SpatialVector = vec(x: Number, y: Number, z: Number) -> Vector, Pure, Any(vectors::spatial);
    /// The vector of a `list` of two or three numbers.
    VectorOfList = vec(list: Vector) -> Vector, Pure, Any(vectors::of_list);
    /// The length of `v`.
    Norm = norm(v: Vector) -> Real, Pure, Any(vectors::norm);
    /// The vector of length 1 that points the way of `v`.
    Unit = unit(v: Vector) -> Vector, Pure, Any(vectors::unit);
    /// The scalar product of `a` and `b`.
    Dot = dot(a: Vector, b: Vector) -> Real, Pure, Any(vectors::dot);
    /// The vector product of `a` and `b`. For vectors in the plane it is a real: the product's z.
    Cross = cross(a: Vector, b: Vector) -> Any, Pure, Any(vectors::cross);
}
