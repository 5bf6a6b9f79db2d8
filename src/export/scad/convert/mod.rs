use crate::eval::*;
pub fn convert(
    _: &Program,
    _: &Settings,
    o: &Outcome,
    f: usize,
    _: &mut dyn Host,
) -> (String, Vec<crate::diagnostic::Problem>) {
    (super::flat::write(o, &o.frames[f]), vec![])
}
pub fn parameter_names<'a>(n: impl Iterator<Item = &'a str>) -> Vec<String> {
    n.map(|n| n.into()).collect()
}
