"""The Overview, Tree, Dendrogram, Errors, Roots and Compare pages, by what they show."""

from itertools import combinations

import pytest

import treefit_core as tf
from treefit_core.measures.measure import number

BALANCED = "tree?data=balanced-tree&branching=3&height=3&extra_edges=0"


def legend(app, figure):
    return app.plot(figure).locator(".legendtext").all_text_contents()


def test_overview_leaves_a_point_out_and_links_to_the_next_method(visit):
    app = visit()
    assert "These distances are tree-like" in app.text
    assert "Carnivores · 7 points" in app.click("Leave out and refit").text
    assert "Without 1 point:" in app.text
    assert "Carnivores · 7 points" in app.open("?" + app.page.url.partition("?")[2]).text
    assert "Carnivores · 8 points" in app.click("Bring them back").text
    assert "area under this exact curve" in app.click("The paper's measures and theorems").text
    app.click("Use Best mean")
    assert "/tree?" in app.page.url
    assert app.card("Mean error") == number(
        tf.fit(tf.load_sample("carnivores"), "best-mean").mean_error
    )


def test_a_click_makes_a_point_the_root(visit):
    app = visit("tree").click_marker("tree", "monkey")
    assert "root=monkey" in app.page.url
    assert app.card("Mean error") == number(
        tf.fit(tf.load_sample("carnivores"), root="monkey").mean_error
    )


def test_fold_focus_and_find(visit):
    app = visit(BALANCED).choose("A click on a point", "Folds its branch").click_marker("tree", "1")
    assert "13 points" in app.names_in("tree")
    assert "13" not in app.names_in("tree")
    assert "13" in app.click_marker("tree", "13 points").names_in("tree")
    app.choose("A click on a point", "Focuses on its branch").click_marker("tree", "4")
    assert {name for name in app.names_in("tree") if name.isdigit()} == {"4", "13", "14", "15"}
    app.click("Show the whole tree").choose("Find", "39")
    assert "39" in app.plotted(
        "tree", "plot.layout.annotations.filter(a => a.bgcolor).map(a => a.text)"
    )


def test_names_thin_out_and_do_not_overlap(visit):
    app = visit("tree?data=gapminder").click("Rectangular")
    boxes = [name.bounding_box() for name in app.plot("tree").locator(".annotation-text").all()]
    assert 25 < len(boxes) < 142
    for a, b in combinations(boxes, 2):
        side_by_side = a["x"] + a["width"] <= b["x"] + 1 or b["x"] + b["width"] <= a["x"] + 1
        assert side_by_side or abs(a["y"] - b["y"]) >= 9
    for layout in ("Circular", "Unrooted"):
        names = app.click(layout).names_in("tree")
        assert app.plotted("tree", "plot.layout.yaxis.scaleanchor") == "x"
        assert any(name.startswith("distance ") for name in names)


def test_colour_by_column_cluster_error_and_an_uploaded_table(visit):
    app = visit("tree?data=gapminder")
    assert "Africa" in legend(app.choose("Colour by", "Column: continent"), "tree")
    assert legend(app.choose("Colour by", "Cluster"), "tree") == [
        f"Cluster {one}" for one in (1, 2, 3, 4)
    ]
    assert "mean error" in app.choose("Colour by", "Error").plot("tree").text_content()
    app.page.locator(".st-key-own-table button").locator("visible=true").click()
    table = {
        "name": "own.csv",
        "mimeType": "text/csv",
        "buffer": b"name,coast\nChad,no\nPeru,yes\n",
    }
    app.page.locator("[data-testid=stPopoverBody] input[type=file]").set_input_files(table)
    app.page.wait_for_timeout(500)
    assert legend(app.settle(), "tree") == ["no", "yes", "other"]


def test_stretched_edges_shortcuts_and_the_true_tree(visit):
    app = visit("tree?data=les-miserables").click("Most stretched edges")
    assert legend(app, "tree") == ["the 15 edges that the tree stretches most"]
    app = visit("tree?data=balanced-tree&branching=2&height=4&extra_edges=30&method=nj")
    assert legend(app.click("The added shortcuts"), "tree") == ["30 of 30 added shortcuts"]
    depths = "[...new Set(plot._fullData.filter(t => t.hovertext).flatMap(t => [...t.x]))].sort()"
    assert app.click("The true tree instead").plotted("tree", depths) == [0, 1, 2, 3, 4]


def test_cut_a_dendrogram_by_count_and_by_height(visit):
    app = visit("dendrogram?data=paper-ultrametric&method=hcc-ultra").type("Number of clusters", 2)
    assert "Cluster 1: 3 points\na, b, c" in app.text
    membership = app.download(
        app.page.get_by_role("button", name="Membership (CSV)").first
    ).decode()
    assert membership.split() == ["point,cluster", "a,1", "b,1", "c,1", "d,2", "e,2", "f,2"]
    app.click("Height").page.get_by_role("slider").press("Home")
    assert "6 clusters" in app.settle().text
    assert app.click("Distance matrix").plotted("dendrogram", "plot.data.at(-1).type") == "heatmap"
    assert "d + c_w" in app.choose("Method", "HCC").text


def test_hover_names_a_pair_with_both_distances_and_the_error(visit):
    app = visit("errors")
    fit = tf.fit(tf.load_sample("carnivores"))
    dog, monkey = (fit.tree.leaf_order.tolist().index(point) for point in (0, 7))
    app.page.mouse.move(*app.pixel("error-heatmap", monkey, dog), steps=3)
    hover = app.plot("error-heatmap").locator(".hovertext", has_text="dog × monkey")
    assert hover.text_content() == "dog × monkeygiven (d): 148in the tree (d_T): 157error: +9"
    assert "157" in app.click("Tree (d_T)").names_in("error-heatmap")
    assert "6%" in app.click("Relative").names_in("error-heatmap")


def test_a_pooled_heatmap_keeps_its_worst_pair_and_drills_down_to_one(visit):
    app = visit("errors?data=square&n=600")
    fit = tf.fit(tf.unit_square(600))
    largest = app.plotted(
        "error-heatmap", "Math.max(...plot._fullData[0].z.flatMap(row => [...row]).map(Math.abs))"
    )
    assert largest == pytest.approx(fit.max_error)
    app.drag("error-heatmap", (100, 300), (140, 340))
    assert "Each cell shows its worst pair" not in app.text
    app.drag("error-heatmap", (110, 310), (115, 315))
    assert "6 × 6 pairs" in app.text
    app.drag("error-heatmap", (111.7, 311.7), (112.3, 312.3))
    first, second = fit.tree.leaf_order[[312, 112]]
    assert app.card("Given (d)") == number(fit.data.distances[first, second], 4)
    assert "6 × 6 pairs" in app.click("Zoom out").text


def test_choosing_a_pair_shows_its_numbers_and_its_path(visit):
    app = visit("errors").choose("From", "seal").choose("To", "cat")
    assert app.card("Given (d)") == "89"
    tagged = app.plotted(
        "path-in-the-tree", "plot.layout.annotations.filter(a => a.bgcolor).map(a => a.text)"
    )
    assert sorted(tagged) == ["cat", "seal"]
    app.page.locator("[data-testid=stDataFrame]").first.click(position={"x": 16, "y": 50})
    assert app.settle().card("Given (d)") == "148"


def test_a_clicked_root_becomes_the_root(visit):
    app = visit("roots").click_marker("roots-by-centrality", "cat")
    assert "current: cat" in legend(app, "roots-by-defects")
    best = tf.search_roots(tf.load_sample("carnivores")).best_root
    assert f"Current root: {best}" in app.click("Use the best root").text


def test_compare_in_all_its_views(visit):
    app = visit("compare?data=balanced-tree&branching=2&height=3&extra_edges=12")
    scales = {
        app.plotted(f"{name}-errors", "plot.data[0].zmax") for name in ("hcc", "gromov", "best-max")
    }
    assert len(scales) == 1
    # A table's text follows its canvas by a moment.
    app.page.locator("[data-testid=stDataFrame]", has_text="RF to true").wait_for()
    app.click("Two methods")
    assert app.card("Robinson–Foulds").isdigit()
    assert app.names_in("tanglegram") == ["HCC", "Gromov"]
    assert "HCC nearer" in app.plot("winner-of-each-pair").text_content()
    assert (
        app.click("Many roots and seeds").plotted(
            "mean-error-by-trial", "plot._fullData[0].y.length"
        )
        == 10
    )
    assert app.click("As noise grows").plotted("mean-error-curves", "plot._fullData[0].y[0]") < 1e-9
    app.page.locator("[data-testid=stMain]").get_by_text("Branching (r)").click()
    assert app.settle().plotted("mean-error-curves", "plot._fullData[0].x.length") == 7
