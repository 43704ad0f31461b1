import os

import networkx as nx
import numpy as np
import pytest
from hypothesis import strategies as st
from scipy.cluster.hierarchy import cophenet, linkage
from scipy.spatial.distance import pdist, squareform

import treefit_core as tf


def skip_outside_ci(reason):
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def dataset(distances, **fields):
    distances = np.asarray(distances, dtype=float)
    return tf.Dataset(tuple(f"p{point}" for point in range(len(distances))), distances, **fields)


def random_tree_metric(n, seed):
    """Some points lie inside the tree, and with whole lengths there are many ties."""
    rng = np.random.default_rng(seed)
    graph = nx.random_labeled_tree(2 * n, seed=seed)
    for _, _, edge in graph.edges(data=True):
        edge["weight"] = rng.integers(1, 4) if seed % 2 else rng.random() + 0.01
    kept = rng.permutation(2 * n)[:n]
    distances = nx.floyd_warshall_numpy(graph, range(2 * n))[np.ix_(kept, kept)]
    return dataset(np.minimum(distances, distances.T))


def random_ultrametric(n, seed):
    points = np.random.default_rng(seed).random((n, 3))
    return dataset(squareform(cophenet(linkage(points, "complete"))))


def random_points(n, seed):
    points = np.random.default_rng(seed).random((n, 3))
    return dataset(squareform(pdist(points)), coordinates=points)


def random_graph_metric(n, seed):
    graph = nx.random_labeled_tree(n, seed=seed)
    graph.add_edges_from(np.random.default_rng(seed).integers(n, size=(n // 2, 2)).tolist())
    return dataset(nx.floyd_warshall_numpy(graph, range(n)))


def random_non_metric(n, seed):
    return dataset(squareform(np.random.default_rng(seed).exponential(size=n * (n - 1) // 2)))


def any_of(kinds, fewest=4, most=12):
    """A Hypothesis strategy for data sets."""
    seeds = st.integers(0, 10**6)
    return st.builds(
        lambda make, n, seed: make(n, seed),
        st.sampled_from(kinds),
        st.integers(fewest, most),
        seeds,
    )


METRICS = (random_points, random_graph_metric)
ANY_DISTANCES = (*METRICS, random_non_metric)
