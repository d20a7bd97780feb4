//! Visits, nights and sites: the groups of positions that share their errors. A visit is what one
//! site saw in one night.

use super::problem::Problem;
use crate::astrometry::nights;
use crate::measure::Angles;

/// Some lines of a problem, or some rows as they were given, by their indices.
pub type Lines = Vec<usize>;

/// The visits, in order of night and then of site.
pub fn visits(problem: &Problem) -> Vec<Lines> {
    let (mut all, site) = (Vec::from_iter(problem.whole()), |i: usize| {
        problem.lines[i].site
    });
    all.sort_by_key(|&i| (problem.nights[i], site(i)));
    let same =
        |&a: &usize, &b: &usize| problem.nights[a] == problem.nights[b] && site(a) == site(b);
    all.chunk_by(same).map(Vec::from).collect()
}

/// Some `rows` of `angles`, a night at a time.
pub fn by_night(angles: &[Angles], rows: impl Iterator<Item = usize>) -> Vec<Lines> {
    let (mut rows, day) = (Vec::from_iter(rows), |row: &usize| angles[*row].time.days());
    rows.sort_by(|a, b| day(a).total_cmp(&day(b)));
    let (numbers, mut rest) = (nights(rows.iter().map(day)), &rows[..]);
    let each = numbers.chunk_by(|a, b| a == b);
    each.filter_map(|night| rest.split_off(..night.len()).map(Vec::from))
        .collect()
}

/// The lines of each site.
pub fn by_site(problem: &Problem) -> Vec<Lines> {
    let (mut all, site) = (Vec::from_iter(problem.whole()), |i: usize| {
        problem.lines[i].site
    });
    all.sort_by_key(|&i| site(i));
    Vec::from_iter(all.chunk_by(|&a, &b| site(a) == site(b)).map(Vec::from))
}

/// The nights that a fit uses, and whether a second site checks each of them.
pub fn kept_nights(problem: &Problem, used: &[bool]) -> (usize, bool) {
    let (mut count, mut checked) = (0, true);
    let lines = problem.by_night(&problem.whole(), &problem.lines);
    for (lines, used) in lines.zip(problem.by_night(&problem.whole(), used)) {
        let mut sites = lines
            .iter()
            .zip(used)
            .filter(|one| *one.1)
            .map(|one| one.0.site);
        if let Some(first) = sites.next() {
            count += 1;
            checked &= sites.any(|site| site != first);
        }
    }
    (count, checked)
}
