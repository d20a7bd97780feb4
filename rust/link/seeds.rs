//! Pairs of tracklets in two nights that one orbit might join.
//!
//! Whatever its acceleration, a smooth motion's mean rate is that of its two ends. So two tracklets,
//! each carried halfway to the other in a straight line, meet: but for the parallax of the observer's
//! own motion, which tells the distance. No grid of guesses is needed, and no distance is favoured.

use std::ops::Range;

use super::detections::Survey;
use super::tracklets::Tracklet;
use super::tree::{Bounds, Tree};
use crate::constants::GM_SUN;

const SIGMAS: f64 = 3.7;
/// The Sun's tide turns a motion by up to this, radians a day², and itself turns by this a day.
const TIDE: f64 = 3.0 * GM_SUN;
const EARTH_TURNS: f64 = 0.0172;
/// Objects are looked for beyond 0.2 au, and nearer while parallax is under this share of their motion.
const NEARNESS: f64 = 5.0;
const PARALLAX: f64 = 0.15;
const NEAREST: f64 = 100.0;
/// The motion along the line of sight is under so many times that across it.
const HEAD_ON: f64 = 5.0;
/// No bound object passes the Earth at more au a day.
const FASTEST: f64 = 0.045;
/// Two rates differ by less than this share of their sum, but for the tide.
const HASTENING: f64 = 0.4;

/// Two tracklets, and the reciprocals of the distances at which they may be one object.
pub struct Seed {
    pub rows: [usize; 4],
    pub nearness: Range<f64>,
}

/// The seeds from `early` tracklets to `late` ones, whose nights' middles are at `times`, that are
/// `wanted`.
pub fn seeds<'a>(
    survey: &'a Survey,
    late: &'a [&Tracklet],
    times: [f64; 2],
    wanted: impl Fn(&Tracklet, &Tracklet) -> bool + Sync + 'a,
) -> impl Fn(&Tracklet, &mut Vec<Seed>) + Sync + 'a {
    let halfway = 0.5 * (times[0] + times[1]);
    let tree = Tree::new(
        late.iter()
            .map(|one| reach(survey, one, halfway))
            .enumerate(),
    );
    move |early, found| {
        tree.meeting(&reach(survey, early, halfway), |k| {
            found.extend(
                wanted(early, late[k])
                    .then(|| joined(survey, early, late[k]))
                    .flatten(),
            );
        });
    }
}

/// The greatest reciprocal distance that is tried.
fn nearest(one: &Tracklet) -> f64 {
    (NEARNESS + PARALLAX * one.speed / (one.site_velocity.norm() + 1e-9)).min(NEAREST)
}

/// How far the mean of two rates may be from the mean rate over so many `days`.
fn jerk(tide: f64, speed: f64, days: f64) -> f64 {
    tide * (EARTH_TURNS + speed) * days * days / 8.0
}

/// Where a tracklet may be at the time `halfway` to another, and its rate then times those days.
fn reach(survey: &Survey, one: &Tracklet, halfway: f64) -> Bounds<6> {
    let (days, sun) = (
        halfway - one.time,
        survey.all[one.rows[0]].observer.normalize(),
    );
    let across = one.site_velocity - one.direction * one.site_velocity.dot(&one.direction);
    let (parallax, span) = (across * (0.5 * nearest(one)), days.abs());
    let (rate, noise) = (
        one.rate + parallax,
        SIGMAS * one.sigma + 0.03 * parallax.norm(),
    );
    let closing = (2.0 * span * (HEAD_ON * one.speed + EARTH_TURNS)).min(HASTENING);
    // A body that draws near falls short of the mean of its two rates.
    let short = 0.25 * closing * closing;
    let (sin, cos) = (rate.norm() * days * (1.0 - short)).sin_cos();
    let place = one.direction * cos + rate * (sin / (rate.norm() + 1e-30));
    let turned = rate * cos - one.direction * (rate.norm() * sin);
    let loose = noise + jerk(TIDE, one.speed, 2.0 * span) + one.speed * (one.speed * span).powi(2);
    let pull = TIDE * (sun.cross(&one.direction).norm() + EARTH_TURNS * span);
    Bounds::new(|k| match k {
        ..3 => (
            place[k],
            span * (loose + parallax[k].abs() + rate[k].abs() * short),
        ),
        _ => {
            let change =
                noise + parallax[k - 3].abs() + pull * span + turned[k - 3].abs() * closing;
            (turned[k - 3] * span.min(4.0), change * span.min(4.0))
        }
    })
}

/// In a straight line past the observer, the rate goes as the inverse square of the distance, and the
/// geometric mean of two rates is the sine of the arc between them over the time. The tide bends that.
fn joined(survey: &Survey, a: &Tracklet, b: &Tracklet) -> Option<Seed> {
    let (days, pole) = (b.time - a.time, a.direction.cross(&b.direction));
    let (normal, speed) = (pole.try_normalize(0.0)?, a.speed.max(b.speed));
    let ahead = [a, b].map(|one| normal.cross(&one.direction));
    let along = [a.rate.dot(&ahead[0]), b.rate.dot(&ahead[1])];
    let (gain, mean) = (
        (along[1] - along[0]).abs(),
        (along[0] * along[1]).max(1e-20).sqrt(),
    );
    let sun = survey.all[a.rows[0]].observer.normalize();
    let noise = SIGMAS * (a.sigma.powi(2) + b.sigma.powi(2)).sqrt();
    let pull = |nearness: f64, sine: f64| {
        TIDE * nearness.min(1.5) * days * (sine.abs() + EARTH_TURNS * days)
    };
    // The change of rate that may owe nothing to the distance's.
    let vague = noise + pull(1.0, sun.cross(&a.direction).norm());
    let hastening = (gain / (a.speed + b.speed + 1e-9)).min(HASTENING);
    let (receding, doubt) = match mean > 2.0 * vague {
        true => (
            (along[0] / along[1]).sqrt().sqrt(),
            0.1 * hastening + 0.15 * vague / mean,
        ),
        false => (1.0, 0.4 * hastening),
    };
    let (weights, moved) = ([0.5 / receding, 0.5 * receding], (b.site - a.site) / days);
    let across = [
        a.rate.dot(&normal) * weights[0],
        b.rate.dot(&normal) * weights[1],
    ];
    let sideways = [a, b].map(|one| 0.5 * one.site_velocity.dot(&normal));
    let slope =
        a.site_velocity.dot(&ahead[0]) * weights[0] + b.site_velocity.dot(&ahead[1]) * weights[1];
    let turn = (across[1] - across[0]).abs();

    let mut nearness = 0.0..nearest(a).max(nearest(b));
    // Keeps the distances whose parallax makes up for a miss.
    let narrow = |nearness: &mut Range<f64>, miss: f64, slope: f64, room: f64| {
        let smooth = jerk(TIDE * (0.5 * nearness.end).min(1.0), speed, days);
        let room =
            room + 0.5 * noise + smooth + nearness.end * a.site_velocity.norm() * (0.01 + doubt);
        let ends = [room, -room].map(|edge| (edge - miss) / slope.abs().max(1e-12).copysign(slope));
        *nearness =
            nearness.start.max(ends[0].min(ends[1]))..nearness.end.min(ends[0].max(ends[1]));
        (!nearness.is_empty()).then_some(())
    };
    let aside = (
        across[0] + across[1],
        sideways[0] + sideways[1] - moved.dot(&normal),
        2.0 * turn * doubt,
    );
    narrow(&mut nearness, aside.0, aside.1, aside.2)?;
    let bent = (0.5 * (along[0] + along[1]) - mean)
        .abs()
        .min(vague * (2.0 * gain + vague) / (6.0 * mean));
    let forward = (
        mean.copysign(along[0]) - pole.norm() / days,
        slope - moved.dot(&ahead[0]),
        bent,
    );
    nearness.start = nearness.start.max((a.speed.min(b.speed) - noise) / FASTEST);
    for (miss, slope, room) in [forward, aside, forward] {
        narrow(&mut nearness, miss, slope, room)?;
    }
    let room = 0.5 * pull(nearness.end, sun.dot(&normal));
    narrow(
        &mut nearness,
        across[1] - across[0],
        sideways[1] - sideways[0],
        room,
    )?;
    let (closing, swing) = (
        (FASTEST * nearness.end).min(HEAD_ON * speed + 2.0 * EARTH_TURNS),
        b.site_velocity - a.site_velocity,
    );
    let is_smooth = gain
        <= noise
            + pull(nearness.end, 1.0)
            + nearness.end * swing.norm()
            + 2.0 * speed * closing * days;
    is_smooth.then_some(Seed {
        rows: [a.rows[0], a.rows[1], b.rows[0], b.rows[1]],
        nearness,
    })
}
