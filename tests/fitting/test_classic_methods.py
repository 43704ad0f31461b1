from math import ceil, log2

import numpy as np
import pytest
import skbio
from hypothesis import given
from scipy.cluster.hierarchy import cophenet, linkage
from scipy.spatial.distance import squareform

import treefit_core as tf
from tests import naive
from tests.support import ANY_DISTANCES, METRICS, any_of, random_non_metric, random_points

NO_TIES = any_of([random_points, random_non_metric], 4, 150)


def scipy_ultrametric(rule):
    return lambda d: squareform(cophenet(linkage(squareform(d, checks=False), rule)))


@given(NO_TIES)
def test_neighbor_joining_is_scikit_bios(data):
    peer = skbio.tree.nj(skbio.DistanceMatrix(data.distances.copy(), data.labels))
    np.testing.assert_allclose(
        tf.fit(data, "nj").distances, peer.cophenet(list(data.labels)).data, atol=1e-9
    )


@pytest.mark.parametrize("rule", ["single", "average", "complete"])
@given(data=NO_TIES)
def test_linkages_are_scipys(rule, data):
    np.testing.assert_allclose(
        tf.fit(data, rule).distances, scipy_ultrametric(rule)(data.distances)
    )


@pytest.mark.parametrize(("method", "rule"), [("gromov", "single"), ("rooted-average", "average")])
@given(data=any_of([random_points, random_non_metric]))
def test_rooted_linkages_are_the_appendixs_reduction(method, rule, data):
    expected = naive.rooted_tree_metric(data.distances, 0, scipy_ultrametric(rule))
    np.testing.assert_allclose(tf.fit(data, method, root=0).distances, expected, atol=1e-9)


@given(any_of(METRICS))
def test_gromovs_bound(data):
    fit = tf.fit(data, "gromov", root=0)
    worst = naive.hyperbolicity_vector(data.distances, 0).max()
    assert fit.max_error <= 2 * worst * ceil(log2(data.n - 2)) + 1e-9
    assert (fit.distances <= data.distances + 1e-9).all()


@given(any_of(ANY_DISTANCES))
def test_the_single_linkage_bound(data):
    worst = naive.ultrametricity_vector(data.distances).max()
    assert tf.fit(data, "single").max_error <= worst * ceil(log2(data.n - 1)) + 1e-9


def test_quadtree_edges_halve_with_depth():
    # The first two share the lower left quarter of a square of side 8, and part at depth 2.
    data = tf.load(np.array([[0.0, 0], [3, 3], [8, 8]]), kind="points", standardize=False)
    assert tf.fit(data, "quadtree").distances.tolist() == [[0, 4, 10], [4, 0, 10], [10, 10, 0]]
