"""The working of `trisight gauss --steps`, from the observations to the distances."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..fitting._three.elements import K
from ..fitting._three.steps import Root, Steps
from ..lagrange._working import LIGHT_TIME
from .element_steps import ETA, THREE, element_blocks
from .roots import DISTANCES, EQUATIONS, root_blocks
from .working import Block, Line, lines_of, some_of

_MOST_COLUMNS, _MOST_ITERATES = 5, 8
_GAMMA = (
    "With u = 1/r^3 of the last approximation, Imnadze's (15) is "
    "N1 = n1o + n1o n2o (1 + n1o)(tau^2 u/6)[1 + gamma1 tau^2 u/6], where "
    "gamma1 = (7 - 3 n1o^2)/10. For N2 and gamma2, exchange n1o with n2o."
)
# Each formula's heading, and its legend.
_FORMULAS = {
    "lagrange": ("first",),
    "gibbs": (
        "Gibbs",
        "Gibbs: N1 = n1o (1 + B1/r1^3)/(1 - B/r^3) and N2 = n2o (1 + B2/r2^3)/(1 - B/r^3), with "
        "B1 = tau^2 (n2o - n1o^2)/12, B = tau^2 (1 + n1o n2o)/12, B2 = tau^2 (n1o - n2o^2)/12.",
    ),
    "exact": ("sectors", ETA, "Sectors: N1 = n1o eta/eta1 and N2 = n2o eta/eta2, exactly."),
    "imnadze-first": (
        "(15)",
        _GAMMA,
        "alpha1 = (n1o (3 n1o^2 - n2o^2) - 3 n2o)/(10 n2o (1 + n1o)) and "
        "beta1 = (n1o - 2)(2 n1o - 1)/(10 n1o). With n1o and n2o exchanged they are beta2, alpha2.",
    ),
    "imnadze": (
        "(4), (5)",
        "His (4) adds alpha1 (1 - r^3/r1^3) + beta1 (1 - r^3/r2^3) inside the bracket of N1, "
        "and his (5) the same with alpha2 and beta2 in that of N2.",
    ),
}
_ENDINGS = {
    "settled": "the ratios have settled",
    "lost": "no orbit: the distance falls below zero",
    "unsettled": "no orbit: the ratios do not settle",
    "unphysical": "no orbit: the distances, the speed or the arc are out of range",
    "inaccurate": "no orbit: the elements do not represent the sightings",
    "repeated": "the orbit of an earlier root",
}


def step_blocks(steps: Steps) -> Iterator[Block]:
    """The whole working."""
    yield from _first_approximation(steps)
    yield from root_blocks(steps.solution, _MOST_ITERATES)
    for number, root in enumerate(steps.roots, 1):
        yield _distances(number, root)
    for rank, ending in enumerate(steps.endings, 1):
        yield from element_blocks(rank, ending)


def _first_approximation(steps: Steps) -> Iterator[Block]:
    (times, directions, observers), work = steps.sightings, steps.working
    ra, dec = steps.findings.directions
    columns = times - times[0], ra, dec, *-observers.T, *directions.T
    names = "days", "RA", "Dec", "X", "Y", "Z", "lambda", "mu", "nu"
    yield Block(
        "The observations",
        [
            "t1, t and t2 are the three times, in days from the first. The index 1 or 2 marks what "
            "belongs to t1 or t2. RA and Dec are in degrees.",
            "X, Y, Z is the Sun as the observer sees it, in au.",
            "The direction cosines lambda, mu, nu are cos Dec cos RA, cos Dec sin RA and sin Dec. "
            "L is their vector.",
        ],
        lines_of(dict(zip(names, columns, strict=True))),
        THREE,
    )
    yield Block(
        "The coefficients",
        [
            "The determinant is L1 . (L x L2). The three vectors a, b, c are L x L2, L1 x L2 and "
            "L1 x L, each divided by it."
        ],
        [
            *lines_of(dict(zip("abc", work.coefficients.T, strict=True))),
            Line("determinant", work.determinant, ".6e"),
        ],
        THREE,
    )
    yield Block(
        "The first approximation",
        [
            "The middle position from the Sun is n1 times the first plus n2 times the last. These "
            "ratios of triangles are n1 = n1o + d1/r^3 and n2 = n2o + d2/r^3, where r is the "
            "middle distance from the Sun.",
            f"tau = k (t2 - t1), with Gauss's k = {K:.11f}.",
            "The ratios of the times are n1o = (t2 - t)/(t2 - t1) and n2o = 1 - n1o.",
            "At first d1 = n1o n2o (1 + n1o) tau^2/6 and d2 = n1o n2o (1 + n2o) tau^2/6.",
            "f(X) = n1 X1 - X + n2 X2, and likewise f(Y) and f(Z); here with n1o and n2o.",
        ],
        lines_of(steps.first),
    )
    yield Block(
        EQUATIONS,
        [
            DISTANCES,
            "With the middle a, b, c: P = a f(X) + b f(Y) + c f(Z), "
            "Q = -d1 (a X1 + b Y1 + c Z1) - d2 (a X2 + b Y2 + c Z2).",
            "R^2 = X^2 + Y^2 + Z^2 and R cos psi = -(lambda X + mu Y + nu Z).",
        ],
        [Line("P, Q, R, cos psi", work.equations)],
    )


def _distances(number: int, root: Root) -> Block:
    shown = some_of(len(root.formulas), _MOST_COLUMNS)
    legend = [
        "The root's r gives n1 and n2, and they give f. Then n1 rho1, rho and n2 rho2 are each "
        "a f(X) + b f(Y) + c f(Z), with the a, b, c of their own times.",
        "The position from the Sun is x = rho lambda - X, y = rho mu - Y, z = rho nu - Z. "
        "r1, r and r2 are the lengths of the three.",
    ]
    if len(shown) > 1:
        legend.append(
            f"A later approximation takes {LIGHT_TIME:.7f} rho days of light time from each time, "
            "for a new tau, n1o and n2o. Its formula gives ratios N1, N2 from the last positions. "
            "d1 = (N1 - n1o) r^3 and d2 = (N2 - n2o) r^3 give new P and Q, and so a new root."
        )
    formulas = [_FORMULAS[root.formulas[k]] for k in shown]
    legend += dict.fromkeys(sentence for formula in formulas for sentence in formula[1:])
    # The last approximation orders the lines. Gibbs's, which it lacks, follow the intervals.
    symbols = dict.fromkeys(name for numbers in root.numbers[::-1] for name in numbers)
    own = [name for name in symbols if name.startswith("B")]
    order = ["tau", "n1o", "n2o", *own, *symbols]
    cells = {name: [root.numbers[k].get(name, np.nan) for k in shown] for name in order}
    lines = [Line("ratios", [formula[0] for formula in formulas]), *lines_of(cells)]
    end = f"After {len(root.formulas)} approximations, {_ENDINGS.get(root.ending)}."
    headings = [str(k + 1) for k in shown]
    title = f"Root {number}: the distances, by approximation"
    return Block(title, legend, lines, headings, [end] * bool(root.ending))
