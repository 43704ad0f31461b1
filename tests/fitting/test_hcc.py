from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import treefit_core as tf
from tests import naive
from tests.support import ANY_DISTANCES, METRICS, any_of
from treefit_core.fitting.pair_order import sorted_pairs

ORDERINGS = st.integers(2, 11).flatmap(
    lambda n: st.tuples(st.just(n), st.permutations(list(combinations(range(n), 2))))
)


def as_sets(partition):
    return {frozenset(np.flatnonzero(partition == cluster).tolist()) for cluster in set(partition)}


@pytest.mark.parametrize("n", [30, 400])
@pytest.mark.parametrize("distinct", [1, 7, 5_000, 10**6])
@pytest.mark.parametrize("outlier", [0, 10**9])
def test_pairs_are_sorted_with_ties_in_lower_triangle_order(n, distinct, outlier):
    pairs = np.column_stack(np.tril_indices(n, -1))
    values = np.random.default_rng(n).integers(distinct, size=len(pairs))
    values[5] += outlier
    d = np.zeros((n, n))
    d[tuple(pairs.T)] = values
    assert np.array_equal(sorted_pairs(d + d.T), pairs[np.argsort(values, kind="stable")])


def test_the_appendix_ultrametric_example():
    fit = tf.fit(tf.load_sample("paper-ultrametric"), "hcc-ultra")
    assert fit.distances.tolist() == [
        [0, 3, 7, 8, 8, 8],
        [3, 0, 7, 8, 8, 8],
        [7, 7, 0, 8, 8, 8],
        [8, 8, 8, 0, 4, 6],
        [8, 8, 8, 4, 0, 6],
        [8, 8, 8, 6, 6, 0],
    ]


def test_the_appendix_rooted_example():
    fit = tf.fit(tf.load_sample("paper-rooted"), "hcc", root="r")
    assert fit.linkage[:, 2].tolist() == [3, 4, 6, 7, 8, 20]
    assert fit.distances.tolist() == [
        [0, 9, 9, 8, 10, 8, 7],
        [9, 0, 1, 4, 7, 5, 4],
        [9, 1, 0, 4, 7, 5, 4],
        [8, 4, 4, 0, 6, 4, 3],
        [10, 7, 7, 6, 0, 2, 3],
        [8, 5, 5, 4, 2, 0, 1],
        [7, 4, 4, 3, 3, 1, 0],
    ]


@given(ORDERINGS)
def test_every_partition_is_the_papers_and_within_four_times_the_bad_triangles(ordering):
    n, pairs = ordering
    hierarchy = tf.hcc_triangle(n, pairs)
    for step, expected in enumerate(naive.hcc_partitions(n, pairs)):
        partition = hierarchy.partition(step)
        assert as_sets(partition) == expected
        edges = set(map(frozenset, pairs[:step]))
        disagreements = sum((partition[x] == partition[y]) != ({x, y} in edges) for x, y in pairs)
        assert disagreements <= 4 * naive.bad_triangle_count(n, edges)


@given(any_of(ANY_DISTANCES, 4, 24))
def test_the_ultrametric_is_the_papers_with_ties_in_lower_triangle_order(data):
    np.testing.assert_allclose(
        tf.fit(data, "hcc-ultra").distances, naive.hcc_ultrametric(data.distances)
    )


@given(any_of(ANY_DISTANCES))
def test_the_rooted_tree_is_the_appendixs_clipped_one(data):
    expected = naive.rooted_tree_metric(data.distances, 1, naive.hcc_ultrametric)
    np.testing.assert_allclose(tf.fit(data, "hcc", root=1).distances, expected, atol=1e-12)


@given(any_of(ANY_DISTANCES))
def test_the_ultrametric_bound(data):
    total = tf.fit(data, "hcc-ultra").mean_error * data.pair_count
    assert total <= 4 * naive.ultrametricity_vector(data.distances).sum() + 1e-9


@given(any_of(METRICS))
def test_the_tree_bound(data):
    total = tf.fit(data, "hcc", root=0).mean_error * data.pair_count
    assert total <= 8 * naive.hyperbolicity_vector(data.distances, 0).sum() + 1e-9


def test_high_connection_needs_half_from_both_sides():
    adjacency = np.zeros((4, 4))
    adjacency[[0, 1], [2, 2]] = 1
    assert not tf.is_highly_connected([0, 1], [2, 3], adjacency)
    adjacency[1, 3] = 1
    assert tf.is_highly_connected([0, 1], [2, 3], adjacency)


@pytest.mark.parametrize(
    "pairs", [[(0, 1), (1, 2)], [(0, 1), (1, 0), (1, 2)], [(0, 1), (0, 2), (1, 3)]]
)
def test_an_ordering_must_have_each_pair_once(pairs):
    with pytest.raises(tf.InputError, match="each pair"):
        tf.hcc_triangle(3, pairs)
