//! Candidates become linkages: the likeliest first, and no detection in two.

use std::collections::HashMap;

use super::detections::Survey;
use super::grow::grown;
use super::search::{Candidate, SURE, has_nights, least};
use super::track::Track;
use super::tracklets::SAME_EXPOSURE;
use crate::threads::Cancel;
use crate::{Error, Result};

/// The linkages among `candidates`, each grown over all the detections that no likelier one has taken.
/// Before the `last` round only those beyond doubt are taken, as a better one may yet be found.
pub fn settle(
    survey: &Survey,
    mut candidates: Vec<Candidate>,
    min_nights: usize,
    last: bool,
    cancel: Cancel,
) -> Result<Vec<Track>> {
    let (all, mut linkages, mut named) = (&survey.all, Vec::new(), HashMap::<_, Vec<_>>::new());
    let (mut taken, needed) = (
        vec![false; all.len()],
        if last { least(min_nights) } else { SURE },
    );
    for (row, name) in all
        .iter()
        .enumerate()
        .filter_map(|(row, one)| Some((row, one.name?)))
    {
        named.entry(name).or_default().push(row);
    }
    candidates.sort_by(|a, b| {
        b.evidence
            .total_cmp(&a.evidence)
            .then_with(|| a.rows.cmp(&b.rows))
    });
    for one in candidates
        .iter()
        .take_while(|one| one.evidence > needed && !cancel())
    {
        let (seed, others) = one.rows.split_at(4);
        let is_free = !seed.iter().any(|&row| taken[row]);
        let Some(mut track) = is_free
            .then(|| Track::new(all, seed.into(), one.nearness))
            .flatten()
        else {
            continue;
        };
        let others = Vec::from_iter(others.iter().copied().filter(|&row| !taken[row]));
        track = grown(survey, track.with(all, &others).unwrap_or(track), |row| {
            !taken[row]
        });
        // A given tracklet stays whole, so one that is mostly elsewhere is left out.
        let mates = |row: usize| all[row].name.map_or(&[][..], |name| &named[&name]);
        let is_split = |row: usize| {
            let tonight = || {
                mates(row)
                    .iter()
                    .filter(|&&k| all[k].night == all[row].night)
            };
            2 * tonight().filter(|k| track.rows.contains(k)).count() <= tonight().count()
                && all[row].name.is_some()
        };
        let kept = Vec::from_iter((0..track.rows.len()).filter(|&k| !is_split(track.rows[k])));
        let evidence = track.evidence(all);
        (track.rows, track.chi2) = kept
            .into_iter()
            .map(|k| (track.rows[k], track.chi2[k]))
            .unzip();
        if evidence > needed && has_nights(all, &track.rows, min_nights) {
            for row in track.rows.clone() {
                // A file may hold a detection twice, and its copies must not make a second object.
                survey.around(row, all[row].sigma, |k| {
                    let is_copy = k != row && (all[k].time - all[row].time).abs() <= SAME_EXPOSURE;
                    if is_copy && !taken[k] && !track.rows.contains(&k) {
                        track.rows.push(k);
                        track.chi2.push(f64::NAN);
                    }
                });
            }
            for &row in &track.rows {
                mates(row)
                    .iter()
                    .chain([&row])
                    .for_each(|&k| taken[k] = true);
            }
            linkages.push(track);
        }
    }
    (!cancel()).then_some(linkages).ok_or_else(Error::cancelled)
}
