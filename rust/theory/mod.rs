//! The texts' perturbation theory, where it is given a real orbit or many steps.

mod equinoctial;
pub mod evolution;
pub mod secular;
pub mod springs;

/// The places in `days` of those after 0 and of those before it, each in order of distance from 0.
fn outwards(days: &[f64]) -> [Vec<usize>; 2] {
    [1.0, -1.0].map(|sense| {
        let mut places = Vec::from_iter((0..days.len()).filter(|&k| sense * days[k] > 0.0));
        places.sort_by(|&a, &b| days[a].abs().total_cmp(&days[b].abs()));
        places
    })
}
