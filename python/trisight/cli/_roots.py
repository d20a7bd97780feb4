"""`trisight roots`: Lagrange's equations in the form of the texts' own examples."""

from __future__ import annotations

import argparse
import json
import math
import re
from collections.abc import Iterator

from .._base.endings import format_for
from .._base.files import check_output, replacing
from .._report.roots import DISTANCES, EQUATIONS, root_blocks, roots_data
from .._report.working import Block, Line, as_text, plain
from ..errors import InputError
from ..lagrange import Equations
from ..lagrange._refine import _METHODS, _MOST_STEPS, _SOURCES
from ..lagrange._solution import Solution, solve

EXAMPLES = """  trisight roots 1.9328 1.9653 1.0163566 0.9509969 --steps
  trisight roots 1.9132 2.0071 0.981321 0.871321 --method interpolation --steps
  trisight roots 2.01 2 1 0.1 --plot roots.png"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    # Else argparse would take -1e-3 and -0,5 for options.
    parser._negative_number_matcher = re.compile(r"-[\d.]")
    add("P", type=_number, help="of rho = P - Q/r^3, au")
    add("Q", type=_number, help="au^4")
    add("R", type=_number, help="the observer's distance from the Sun, au")
    add("cos_psi", type=_number, metavar="COS_PSI", help="psi is 180 degrees less the elongation")
    listed = f"{', '.join(_METHODS)} (default: newton-r)"
    add("--method", type=str.lower, choices=_METHODS, default="newton-r", metavar="M", help=listed)
    add(
        "--start",
        metavar="START",
        help=f"r, rho or z in degrees, as the method needs; or {', '.join(_SOURCES)} "
        "(default: for each root, the first of these that leads to it)",
    )
    add("--steps", action="store_true", help="print each iterate, not only the first and the last")
    add("--format", choices=("text", "json", "csv"), help="default: from OUT's ending, else text")
    add("-o", "--output", metavar="OUT", default="-", help="the file to write (default: print)")
    add("--plot", metavar="PNG", help="draw the equation and its roots")


def run(arguments: argparse.Namespace) -> int:
    format = format_for(
        arguments.output, arguments.format, {".json": "json", ".csv": "csv"}, "text"
    )
    check_output(arguments.plot)
    equations = Equations(arguments.P, arguments.Q, arguments.R, arguments.cos_psi)
    solution = solve(equations, [arguments.method], start=_start(arguments.start, arguments.method))
    with replacing(arguments.output, for_people=format == "text") as file:
        file.writelines(f"{line}\n" for line in _lines(solution, format, arguments.steps))
    if arguments.plot is not None:
        from ..plots import lagrange_roots

        lagrange_roots(*equations, path=arguments.plot)
    return 0


def _number(text: str) -> float:
    """With a decimal point, or the texts' own decimal comma."""
    try:
        value = float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"{text!r} is not a finite number")
    return value


def _start(text: str | None, method: str) -> str | float | None:
    if text is None or text in _SOURCES:
        return text
    try:
        return math.radians(_number(text)) if method == "gauss" else _number(text)
    except argparse.ArgumentTypeError:
        raise InputError(f"--start takes a number or {', '.join(_SOURCES)}; not {text!r}") from None


def _lines(solution: Solution, format: str, steps: bool) -> Iterator[str]:
    if format == "json":
        yield json.dumps(roots_data(solution, steps))
    elif format == "text":
        given = Block(EQUATIONS, [DISTANCES], [Line("P, Q, R, cos psi", solution.equations)])
        first, *rest = as_text([given, *root_blocks(solution, _MOST_STEPS + 1 if steps else 2)])
        yield from (first.lstrip(), *rest)
    elif steps and solution.ways:
        yield ",".join(["root", "step", "rule", *solution.ways[0].columns])
        for way in solution.ways:
            for k, cells in enumerate(zip(way.rules, *plain([*way.columns.values()]), strict=True)):
                row = way.sought or way.reached or None, k, *cells
                yield ",".join("" if cell is None else str(cell) for cell in row)
    else:
        yield "root,rho,r"
        yield from (f"{k + 1},{rho},{solution.r[k]}" for k, rho in enumerate(solution.rho))
