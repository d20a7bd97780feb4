"""Gibbs's error term, the sectors, and Imnadze's second route."""

import numpy as np
import pytest

from support.classical import sightings_1930
from support.strict import assert_close
from trisight import imnadze, lagrange


def ellipse(anomalies, e=0.3):
    """Times and positions for a = GM = 1, and the true ratios of the triangles."""
    E = np.asarray(anomalies)
    r1, r, r2 = places = np.column_stack([np.cos(E) - e, np.sqrt(1 - e * e) * np.sin(E), 0 * E])
    triangles = np.array([np.cross(r, r2)[2], np.cross(r1, r)[2], np.cross(r1, r2)[2]])
    return E - e * np.sin(E), places, triangles


@pytest.mark.parametrize(("e", "middle"), [(0.0, 0.0), (0.3, 0.0), (0.3, 1.0), (0.7, 2.5)])
def test_gibbs_error_is_what_his_ratios_lack_in_the_fourth_order(e, middle):
    times, places, triangles = ellipse(middle + np.array([-0.002, 0, 0.008]), e)
    lacking = triangles[:2] / triangles[2] - lagrange.triangle_ratios(times, places, "gibbs", gm=1)
    assert_close(lagrange.gibbs_error(times, places, gm=1), lacking, rtol=0.1)


def test_a_sector_ratio_is_the_area_swept_over_the_triangle():
    times, places, triangles = ellipse([0.2, 0.7, 1.9])
    swept = np.sqrt(1 - 0.3**2) * np.array(
        [times[2] - times[1], times[1] - times[0], np.ptp(times)]
    )
    assert_close(lagrange.sector_ratios(times, places, gm=1), swept / triangles, rtol=1e-12)


def test_the_second_route_begins_with_his_printed_numbers():
    route = imnadze.second_route(*sightings_1930())
    assert_close([route.m, route.h], [-0.2096648, 0.7903352], atol=1e-7)
    assert_close(route.ratios, [0.6778250, 0.3260440], atol=3e-7)
    assert_close(route.Q, -65.15993, atol=6e-4)
    assert_close(route.P + route.Q * route.ratios[0], route.distances[1], rtol=1e-12)


def test_the_second_route_settles_where_the_first_does_and_a_bad_row_costs_only_itself():
    times, directions, observers = sightings_1930()
    distances = [[1.0, 1.0, 1.1], [np.nan] * 3]
    for _ in range(12):
        distances = imnadze.second_route(times, directions, observers, distances).distances
    [orbit] = imnadze.determine(times, directions, observers)
    assert_close(distances[0], orbit.distances_au, rtol=1e-11)
    assert np.isnan(distances[1]).all()
