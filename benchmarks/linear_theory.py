"""Measures the linear theory of the planets against DE440, beside plain two-body motion.

Each figure is the greatest error of position within a span, as the median over many starts.
"""

import argparse
import warnings

import numpy as np

from trisight import TrisightWarning, twobody
from trisight.theory import planets

SPANS = {"A month": 30.0, "A year": 365.25, "Ten years": 3652.5}
# From 1977 to 2025, by a step that is no simple fraction of any planet's period.
STARTS = 2443160.5 + 437.0 * np.arange(41)
METHODS = {"Linear": "#c2410c", "Linear, two-point": "#7c3aed", "Two-body": "#0369a1"}
SAMPLES = 500
STEPS_DAYS = [4, 2, 1, 1 / 2, 1 / 4, 1 / 8, 1 / 16]


def worst_errors(start: float, span: float) -> np.ndarray:
    """Each method's greatest error in au for each planet: (3, 9)."""
    elapsed = np.linspace(0, span, SAMPLES)
    dates, gm = start + elapsed, planets.system(epoch=start).gm
    truth = planets.states(dates)
    with warnings.catch_warnings(action="ignore", category=TrisightWarning):
        through_both_ends = planets.two_point(start, start + span, dates)
    paths = (
        planets.propagate(start, dates),
        through_both_ends,
        twobody.propagate(truth[0], elapsed[:, None], gm[0] + gm[1:]),
    )
    return np.linalg.norm((np.array(paths) - truth)[..., :3], axis=-1).max(axis=1)


def measure() -> np.ndarray:
    """The median errors: (span, method, planet)."""
    errors = [[worst_errors(start, span) for start in STARTS] for span in SPANS.values()]
    return np.median(errors, axis=1)


def print_table(errors: np.ndarray) -> None:
    print(f"| Planet | Method | {' | '.join(SPANS)} |\n|---|---|--:|--:|--:|")
    for p, name in enumerate(planets.NAMES):
        for m, method in enumerate(METHODS):
            cells = " | ".join(f"{error:.1e}" for error in errors[:, m, p])
            print(f"| {'' if m else name.title()} | {method} | {cells} |")


def draw(errors: np.ndarray, path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.8), dpi=100, layout="constrained")
    panels = figure.subplots(1, len(SPANS), sharex=True, sharey=True)
    names = [name.title() for name in planets.NAMES]
    for panel, span, by_method in zip(panels, SPANS, errors, strict=True):
        for (method, colour), marker, row in zip(METHODS.items(), "oxs", by_method, strict=True):
            panel.semilogx(row, names, marker, color=colour, label=method, markersize=6)
        panel.set_title(span)
        panel.grid(color="0.9")
        panel.spines[["top", "right"]].set_visible(False)
    panels[0].invert_yaxis()
    figure.supxlabel("Greatest distance from DE440's position, au", fontsize="medium")
    figure.legend(handles=list(panels[0].lines), loc="outside upper center", ncols=3, frameon=False)
    figure.savefig(path)


def errors_by_step() -> np.ndarray:
    """The median errors of the stepwise theory over a year: (step, planet)."""
    errors = []
    for start in STARTS:
        dates = start + np.linspace(0, SPANS["A year"], 50)
        paths = np.array([planets.stepwise(start, dates, step) for step in STEPS_DAYS])
        errors.append(np.linalg.norm((paths - planets.states(dates))[..., :3], axis=-1).max(axis=1))
    return np.median(errors, axis=0)


def print_steps(errors: np.ndarray) -> None:
    print(f"| Step, days | {' | '.join(map(str.title, planets.NAMES))} |\n|--:|{'--:|' * 9}")
    for step, row in zip(STEPS_DAYS, errors, strict=True):
        print(f"| {step:g} | {' | '.join(f'{error:.1e}' for error in row)} |")


def draw_steps(errors: np.ndarray, path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.2), dpi=100, layout="constrained")
    ax = figure.add_subplot(xlabel="Step, days", ylabel="Greatest error within a year, au")
    ax.loglog(STEPS_DAYS, errors, "o-", markersize=4, label=[*map(str.title, planets.NAMES)])
    ax.set_xticks(STEPS_DAYS, [f"{step:g}" for step in STEPS_DAYS])
    ax.minorticks_off()
    ax.grid(color="0.9")
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", metavar="FILE", help="also draw the table (needs matplotlib)")
    parser.add_argument("--steps", action="store_true", help="the stepwise theory, by its step")
    arguments = parser.parse_args()
    errors = errors_by_step() if arguments.steps else measure()
    (print_steps if arguments.steps else print_table)(errors)
    if arguments.plot:
        (draw_steps if arguments.steps else draw)(errors, arguments.plot)


if __name__ == "__main__":
    main()
