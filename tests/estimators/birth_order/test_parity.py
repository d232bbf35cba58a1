import numpy as np
import pytest

from fertreport.estimators.birth_order.parity import family_size, single_linkage
from fertreport.estimators.birth_order.schedules import tempo_factors
from r_bridge import RCall


def test_family_size_from_indias_printed_totals():
    family = family_size([0.945, 0.900, 0.724, 0.508, 0.332, 0.209], higher=0.25)
    assert family.ppr == pytest.approx([0.945, 0.952, 0.805, 0.702, 0.652, 0.629], abs=2e-3)
    assert family.children[:2] == pytest.approx([0.055, 0.045])
    assert family.children[-1] == 0.209
    assert family.children.sum() == pytest.approx(1)
    assert family.tfr == pytest.approx(3.618 + 0.25)


def test_impossible_values_stay_raw_and_nobody_progresses_from_nothing():
    family = family_size([1.02, 0, 0])
    assert family.children[0] == pytest.approx(-0.02)
    assert family.ppr == pytest.approx([1.02, 0, np.nan], nan_ok=True)


def test_tempo_factors():
    shift, factor = tempo_factors(np.array([25, 30, 30]), np.array([25.4, 29, 33]))
    assert shift == pytest.approx([0.2, -0.5, 1.5])
    assert factor == pytest.approx([1.25, 1 / 1.5, np.nan], nan_ok=True)


def test_brackets_join_neighbouring_leaves_and_a_constant_feature_is_ignored():
    values = np.array([0.0, 10, 1, 13])
    tree = single_linkage(np.column_stack([values, np.full(4, 0.1)]))
    assert tree.leaves.tolist() == [0, 2, 1, 3]
    assert tree.distance * values.std(ddof=1) == pytest.approx(
        np.array([[0, 1, 1, 0], [0, 3, 3, 0], [1, 9, 9, 3]])
    )
    assert tree.position.tolist() == [[0, 0, 1, 1], [2, 2, 3, 3], [0.5, 0.5, 2.5, 2.5]]


@pytest.mark.r
def test_heights_match_hclust(r_session, tmp_path):
    script = tmp_path / "tree.R"
    script.write_text('tree <- function(x) data.frame(h = hclust(dist(scale(x)), "single")$height)\n')
    features = np.random.default_rng(3).normal(size=(9, 3)) * [1, 10, 0.1]
    found = r_session.call(RCall(str(script), "tree", {"x": dict(zip("abc", features.T, strict=True))}))
    assert single_linkage(features).heights == pytest.approx(found["h"], rel=1e-10)
