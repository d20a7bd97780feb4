//! Trubnikov and Voronov's linear theory, step by step: their chapter 6 lets the bounds be local.
//!
//! Within a step each pair's 1/r is its best line in r², between the least and the greatest
//! distance of that step, and the linear system is solved exactly.

use super::outwards;
use crate::threads::Cancel;
use crate::{Error, Result, State, Vec3};

/// A step is tried until the springs that it meets are those that it was given, to this share.
const AGREEMENT: f64 = 1e-9;
const MOST_TRIALS: usize = 40;
/// The terms of the series for half a step, whose fastest mode turns by a radian at most.
const TERMS: usize = 9;

/// Point masses, of which some may have none.
pub struct Springs<'a> {
    gm: &'a [f64],
    pairs: Vec<[usize; 2]>,
}

impl<'a> Springs<'a> {
    pub fn new(gm: &'a [f64]) -> Self {
        let pairs = (0..gm.len()).flat_map(|j| (0..j).map(move |i| [i, j]));
        let pairs = pairs.filter(|&[i, j]| gm[i] + gm[j] > 0.0).collect();
        Self { gm, pairs }
    }

    /// The bodies' states after each of `days`, by steps of `length` from 0 and a shorter last one.
    pub fn follow(
        &self,
        start: &[State],
        days: &[f64],
        length: f64,
        cancel: Cancel,
    ) -> Result<Vec<State>> {
        let blank = State::from([f64::NAN; 6]);
        let known = |&day: &f64| {
            start
                .iter()
                .map(move |&state| if day == 0.0 { state } else { blank })
        };
        let mut rows = Vec::from_iter(days.iter().flat_map(known));
        for places in outwards(days) {
            let (mut states, mut taken) = (start.to_vec(), 0.0);
            for k in places {
                let length = length.copysign(days[k]);
                let step = |states: &[State], taken: f64, days| {
                    let long = || {
                        format!(
                            "the step is too long for the motion at t = {}: shorten it",
                            taken * length
                        )
                    };
                    match cancel() {
                        true => Err(Error::cancelled()),
                        false => self.step(states, days).ok_or_else(|| Error::Input(long())),
                    }
                };
                while taken + 1.0 <= days[k] / length {
                    (states, taken) = (step(&states, taken, length)?, taken + 1.0);
                }
                let last = step(&states, taken, days[k] - taken * length)?;
                rows[k * start.len()..][..start.len()].copy_from_slice(&last);
            }
        }
        Ok(rows)
    }

    /// The bounds are the extremes among the step's start, middle and end, which depend on them.
    fn step(&self, start: &[State], days: f64) -> Option<Vec<State>> {
        let mut stiffness = self.stiffness(&[start]);
        for _ in 0..MOST_TRIALS {
            let middle = self.flow(&stiffness, start, days / 2.0)?;
            let end = self.flow(&stiffness, &middle, days / 2.0)?;
            let met = self.stiffness(&[start, &middle, &end]);
            if (met.iter().zip(&stiffness)).all(|(a, b)| (a - b).abs() <= AGREEMENT * a) {
                return Some(end);
            }
            stiffness = met;
        }
        None
    }

    /// Each pair's −2b = 1 / (a³(1 − e²)), their (6.4), where a(1 ∓ e) bound its distance.
    fn stiffness(&self, samples: &[&[State]]) -> Vec<f64> {
        let of_pair = |&[i, j]: &[usize; 2]| {
            let distances = samples
                .iter()
                .map(|s| (s[i].position - s[j].position).norm());
            let widened = |(low, high): (f64, f64), r| (low.min(r), high.max(r));
            let (low, high) = distances.fold((f64::INFINITY, 0.0), widened);
            2.0 / (low * high * (low + high))
        };
        self.pairs.iter().map(of_pair).collect()
    }

    /// The solution of x″ = D x, their (6.11), by its series; unless that would be too long.
    fn flow(&self, stiffness: &[f64], start: &[State], days: f64) -> Option<Vec<State>> {
        let springs = || self.pairs.iter().zip(stiffness);
        let trace: f64 = springs()
            .map(|(&[i, j], k)| k * (self.gm[i] + self.gm[j]))
            .sum();
        let (mut sum, mut power) = (start.to_vec(), start.to_vec());
        let add = |to: &mut State, x: Vec3, v: Vec3| *to = *to + State::new(x, v);
        for order in (0..TERMS).map(|k| 2.0 * k as f64) {
            // `power` is (D t²)ⁿ / (2n)! times the start, and `pulls` is D times that.
            let mut pulls = vec![State::default(); start.len()];
            for (&[i, j], &k) in springs() {
                let State { position, velocity } = power[j] - power[i];
                let (on_i, on_j) = (k * self.gm[j], -k * self.gm[i]);
                add(&mut pulls[i], position * on_i, velocity * on_i);
                add(&mut pulls[j], position * on_j, velocity * on_j);
            }
            let odd = days / (order + 1.0);
            let even = odd * days / (order + 2.0);
            for ((sum, power), pull) in sum.iter_mut().zip(&mut power).zip(pulls) {
                add(sum, power.velocity * odd, pull.position * odd);
                *power = State::new(pull.position * even, pull.velocity * even);
                *sum = *sum + *power;
            }
        }
        (trace * days * days <= 1.0).then_some(sum)
    }
}
