//! Boxes in a tree of the boxes that bound them. Directions are points in space, so neither a pole
//! nor RA 0 is special.

use std::array::from_fn;

use crate::Vec3;

const LEAF: usize = 8;
/// More than a number below 4 loses in single precision.
const ROUNDING: f64 = 5e-7;

/// A box along the axes.
#[derive(Clone, Copy, Debug)]
pub struct Bounds<const N: usize> {
    low: [f32; N],
    high: [f32; N],
}

/// Boxes, each with a number.
pub struct Tree<const N: usize> {
    items: Vec<(Bounds<N>, u32)>,
    /// Node `k` has the children `2k + 1` and `2k + 2`, which halve its items.
    nodes: Vec<Bounds<N>>,
}

impl<const N: usize> Bounds<N> {
    pub const EMPTY: Self = Self {
        low: [f32::INFINITY; N],
        high: [f32::NEG_INFINITY; N],
    };

    /// `axis(k)` is its centre and its half width along each axis.
    pub fn new(axis: impl Fn(usize) -> (f64, f64)) -> Self {
        let axes: [_; N] = from_fn(axis);
        let edge =
            |sign: f64| axes.map(|(centre, half)| (centre + sign * (half + ROUNDING)) as f32);
        Self {
            low: edge(-1.0),
            high: edge(1.0),
        }
    }

    #[inline(always)]
    fn meets(&self, other: &Self) -> bool {
        let along = |k: usize| (self.low[k] <= other.high[k]) & (other.low[k] <= self.high[k]);
        (0..N).fold(true, |all, k| all & along(k))
    }

    #[inline(always)]
    fn with(self, other: Self) -> Self {
        let least = |a: f32, b: f32| if b < a { b } else { a };
        Self {
            low: from_fn(|k| least(self.low[k], other.low[k])),
            high: from_fn(|k| -least(-self.high[k], -other.high[k])),
        }
    }

    #[inline(always)]
    fn centre(&self) -> Self {
        let low = from_fn(|k| 0.5 * (self.low[k] + self.high[k]));
        Self { low, high: low }
    }
}

impl Bounds<3> {
    /// One that holds every direction within `radius` of `centre`, in radians.
    pub fn cap(centre: &Vec3, radius: f64) -> Self {
        let chord = radius.min(2.0);
        let along = |c: f64| ((1.0 - c * c).abs().sqrt() * chord + 0.5 * chord * chord).min(chord);
        Self::new(|k| (centre[k], along(centre[k])))
    }
}

impl<const N: usize> Tree<N> {
    pub fn new(boxes: impl Iterator<Item = (usize, Bounds<N>)>) -> Self {
        let real = boxes.filter(|(_, one)| one.meets(one));
        let mut items = Vec::from_iter(real.map(|(number, one)| (one, number as u32)));
        let mut nodes = vec![Bounds::EMPTY; 2 * items.len().div_ceil(LEAF).next_power_of_two()];
        Self::arrange(&mut items, &mut nodes, 0);
        Self { items, nodes }
    }

    fn arrange(items: &mut [(Bounds<N>, u32)], nodes: &mut [Bounds<N>], node: usize) {
        if items.len() <= LEAF {
            nodes[node] = items
                .iter()
                .map(|one| one.0)
                .fold(Bounds::EMPTY, Bounds::with);
            return;
        }
        let some = items.iter().step_by(1 + items.len() / 32);
        let spread = some
            .map(|one| one.0.centre())
            .fold(Bounds::EMPTY, Bounds::with);
        let width = |&k: &usize| spread.high[k] - spread.low[k];
        let axis = (0..N).max_by(|a, b| width(a).total_cmp(&width(b)));
        let (axis, half) = (axis.unwrap_or(0), items.len() / 2);
        let place = |one: &(Bounds<N>, u32)| one.0.low[axis] + one.0.high[axis];
        items.select_nth_unstable_by(half, |a, b| place(a).total_cmp(&place(b)));
        Self::arrange(&mut items[..half], nodes, 2 * node + 1);
        Self::arrange(&mut items[half..], nodes, 2 * node + 2);
        nodes[node] = nodes[2 * node + 1].with(nodes[2 * node + 2]);
    }

    /// Calls `visit` with the number of each box that meets `wanted`, in no useful order.
    pub fn meeting(&self, wanted: &Bounds<N>, mut visit: impl FnMut(usize)) {
        if self.nodes[0].meets(wanted) {
            self.descend(&self.items, 0, wanted, &mut visit);
        }
    }

    fn descend(
        &self,
        items: &[(Bounds<N>, u32)],
        node: usize,
        wanted: &Bounds<N>,
        visit: &mut impl FnMut(usize),
    ) {
        if items.len() <= LEAF {
            let met = items.iter().filter(|one| one.0.meets(wanted));
            return met.for_each(|one| visit(one.1 as usize));
        }
        let (left, right) = items.split_at(items.len() / 2);
        for (items, child) in [(left, 2 * node + 1), (right, 2 * node + 2)] {
            if self.nodes[child].meets(wanted) {
                self.descend(items, child, wanted, visit);
            }
        }
    }
}
