import numpy as np
import pytest

import treefit_core as tf
from tests.support import random_points

PLOTS = {
    **{
        layout: lambda fit, layout=layout: tf.plot_tree(fit, layout=layout)
        for layout in ("rectangular", "circular", "unrooted")
    },
    "dendrogram": lambda fit: tf.plot_dendrogram(fit, clusters=2, matrix=True),
    "errors": tf.plot_errors,
}


@pytest.mark.parametrize("plot", PLOTS)
def test_labels_are_never_markup(plot):
    data = tf.Dataset(("<b>x</b>", "$x$", "a&amp;b", "d"), random_points(4, 0).distances)
    text = str(PLOTS[plot](tf.fit(data)).to_dict())
    assert "&lt;b&gt;x&lt;/b&gt;" in text
    assert not any(raw in text for raw in ("<b>x", "$x$", "a&amp;b"))


@pytest.mark.parametrize("plot", PLOTS)
def test_a_deep_tree_with_long_names_is_drawn_in_under_three_megabytes(plot):
    line = np.arange(5000.0)
    labels = tuple(f"a rather long name for sample number {point}" for point in range(5000))
    fit = tf.fit(tf.Dataset(labels, np.abs(line[:, None] - line)), "gromov", root=0)
    assert len(PLOTS[plot](fit).to_json()) < 3e6


def test_the_heatmap_is_the_signed_error_in_leaf_order_on_a_centred_scale():
    fit = tf.fit(random_points(20, 0))
    heatmap, order = tf.plot_errors(fit).data[0], np.ix_(*[fit.tree.leaf_order] * 2)
    np.testing.assert_allclose(heatmap.z, (fit.distances - fit.data.distances)[order], atol=1e-6)
    assert -heatmap.zmin == heatmap.zmax == fit.max_error


@pytest.mark.parametrize(
    "call",
    [
        lambda fit: tf.plot_tree(fit, layout="radial"),
        lambda fit: tf.plot_errors(fit, quantity="x"),
        tf.plot_dendrogram,
    ],
)
def test_what_cannot_be_drawn_is_refused_with_the_choices(call):
    with pytest.raises(tf.InputError, match="one of"):
        call(tf.fit(random_points(5, 0), "nj"))
