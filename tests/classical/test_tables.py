import csv
import io

import mpmath as mp
import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

from support.classical import alpha_beta, table_i_cell
from trisight import InputError, imnadze, lagrange
from trisight.cli import main


def test_table_i_is_mpmaths_with_blanks_where_only_the_trivial_root_exists():
    pull, square = lagrange.make_table_i()
    assert pull.values.shape == (33, 6) and np.isnan(pull.values).sum() == 7
    for (i, j), value in np.ndenumerate(pull.values):
        expected = table_i_cell(pull.rows[i], pull.columns[j]) or (np.nan, np.nan)
        assert (value, square.values[i, j]) == pytest.approx(expected, abs=1e-12, nan_ok=True)


@pytest.mark.parametrize("x", [1e-12, 1e-5, 0.3, 1.81333, 400.0])
@pytest.mark.parametrize("cos_psi", [1.0, 0.4, -0.9])
def test_table_x_is_mpmaths_down_to_tiny_x(x, cos_psi):
    with mp.workdps(40):
        p = (1 - (1 + mp.mpf(x) * (mp.mpf(x) + 2 * cos_psi)) ** -1.5) / x
    assert lagrange.table_x(x, cos_psi) == pytest.approx(float(p), rel=1e-13)


def test_table_x_has_its_limit_at_zero_and_table_xi_is_the_inverse_cube():
    assert lagrange.table_x(0, 0.5) == 1.5
    assert lagrange.table_xi([4, 0.25]).tolist() == [0.125, 8]
    assert lagrange.make_table_xi().look_up(7.91946) == pytest.approx(0.044870, abs=3e-6)


def test_the_inverse_of_table_x_gives_the_first_examples_root():
    assert lagrange.make_table_x().invert(0.525847, 0.95099691) == pytest.approx(1.81333, abs=5e-4)


def test_the_inverse_gives_both_solutions_where_there_are_two_and_nan_where_none():
    table = lagrange.make_table_x(np.arange(0, 4, 0.002), [0.1])
    near, far, _ = lagrange.roots(2, 2, 1, 0.1).rho
    assert table.invert(0.5, 0.1, least=True) == pytest.approx(near, abs=1e-5)
    assert table.invert(0.5, 0.1) == pytest.approx(far, abs=1e-5)
    assert np.isnan(table.invert(5, 0.1))


def test_look_up_is_scipys_linear_interpolation_on_a_falling_uneven_grid():
    table = lagrange.make_table_x([0.1, 0.5, 0.6, 2, 3], [1, 0.7, 0.2, -0.5])
    x, cos_psi = np.random.default_rng(2).uniform([0, -0.7], [3.3, 1], (500, 2)).T
    theirs = RegularGridInterpolator((table.rows, table.columns), table.values, bounds_error=False)
    found, inside = table.look_up(x, cos_psi), (x >= 0.1) & (x <= 3) & (cos_psi >= -0.5)
    assert found[inside] == pytest.approx(theirs((x, cos_psi))[inside])
    assert np.isnan(found[~inside]).all()


def test_a_cell_beside_a_blank_can_still_be_read():
    assert lagrange.make_table_i()[1].look_up(0.4, 0.9) == pytest.approx(table_i_cell(0.4, 0.9)[1])


def test_alpha_and_beta_are_those_of_the_equation_of_motion():
    alpha, beta = imnadze.make_alpha_beta_table()
    expected = np.array([alpha_beta(n1) for n1 in alpha.rows])
    assert np.transpose([alpha.values, beta.values]) == pytest.approx(expected, abs=1e-12)
    second = imnadze.coefficients(0.3)
    assert [second.beta2, second.alpha2] == pytest.approx(alpha_beta(0.7))


def test_alpha_and_beta_meet_values_computed_independently():
    found = imnadze.coefficients([0.2, 0.3, 0.5, 0.6, 0.7, 0.8])
    alpha = [-0.260833, -0.238022, -0.166667, -0.10125, 0.012941, 0.251111]
    assert found.alpha1 == pytest.approx(alpha, abs=5e-7)
    assert found.beta1 == pytest.approx([0.54, 0.226667, 0, -0.046667, -0.074286, -0.09], abs=5e-7)


@pytest.mark.parametrize("grid", [[], [1, 1], [1, 3, 2], [1, np.nan], [[1, 2]]])
def test_a_grid_must_rise_or_fall(grid):
    with pytest.raises(InputError, match="strictly rise or fall"):
        lagrange.make_table_xi(grid)


@pytest.mark.parametrize(
    ("name", "cells"),
    [("I", 198), ("x", 1111), ("table-xi", 241), ("alpha-beta", 61), ("pseudo-anomaly", 1220)],
)
def test_every_table_prints_as_text_and_as_csv(name, cells, capsys):
    assert main(["table", name]) == 0
    assert "nan" not in capsys.readouterr().out
    assert main(["table", name, "--format", "csv"]) == 0
    assert len(list(csv.DictReader(io.StringIO(capsys.readouterr().out)))) == cells


def test_the_command_takes_any_grid(capsys):
    assert main(["table", "i", "--rows", "1:1.2:0.1", "--columns", "0.6", "--format", "csv"]) == 0
    rows = list(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    assert [row["P"] for row in rows] == ["1.0", "1.1", "1.2"]
    assert float(rows[0]["Q/r^3"]) == pytest.approx(0.2655, abs=5e-5)


@pytest.mark.parametrize("grid", ["1:2", "1:2:0", "a", "0:1e9:1e-3", "nan:1:1", "2,2", "0,1"])
def test_the_command_refuses_a_bad_grid(grid, capsys):
    assert main(["table", "xi", "--rows", grid]) == 2
    assert capsys.readouterr().out == ""
