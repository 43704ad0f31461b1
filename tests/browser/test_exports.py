import re

import pytest
from skbio import TreeNode

import treefit_core as tf
from tests.support import random_points
from treefit_core.writers.report import html_report


@pytest.fixture
def app(visit):
    return visit("tree?method=gromov&root=cat").click("Circular").click("Export")


def button(app, name):
    return app.page.get_by_role("button", name=name, exact=True)


def test_figures_and_trees_download_and_leave_the_page_as_it_was(app):
    assert b"sea lion" in app.download(button(app, "Tree as SVG"))
    assert app.download(button(app, "Tree as PNG")).startswith(b"\x89PNG")
    assert b"Plotly.newPlot" in app.download(button(app, "HTML"))
    newick = app.download(button(app, "Newick")).decode()
    assert TreeNode.read([newick]).cophenet(["cat", "dog"])["cat", "dog"] == 98
    assert b"<graphml" in app.download(button(app, "GraphML"))
    assert app.download(button(app, "Edge list (CSV)")).startswith(b"source,target,length")
    assert app.download(button(app, "Linkage (CSV)")).count(b"\n") == 8
    assert tf.load(app.download(button(app, "Tree distances (CSV)"))).n == 8
    assert app.settle().plotted("tree", "plot.layout.yaxis.scaleanchor") == "x"
    assert button(app, "Newick").is_visible()


def test_the_python_reproduces_the_view(app):
    code = app.page.locator("[data-testid=stPopoverBody] code").inner_text()
    names = {}
    exec(re.sub(r"(.*)\.show\(\)", r"figure = \1", code), names)
    assert names["fit"].tree.to_newick() == app.download(button(app, "Newick")).decode().strip()
    assert names["figure"].layout.yaxis.scaleanchor == "x"


def test_the_report_opens_offline_with_its_labels_as_typed(browser, tmp_path):
    labels = ("<b>x</b>", "</script>", "$x$", "d", "e")
    data = tf.Dataset(labels, random_points(5, 0).distances, name="<i>mine</i>")
    report = tf.triage(data)
    path = tmp_path / "report.html"
    path.write_text(
        html_report([(data.name, report), ("bad", tf.InputError("<u>no</u>"))]), "utf-8"
    )
    page = browser.browser.new_context(offline=True).new_page()
    page.goto(path.as_uri())
    page.locator("#data0-worst .main-svg").first.wait_for()
    text = page.locator("body").inner_text()
    assert all(
        part in text for part in (report.sentence, data.digest, data.name, "<u>no</u>", *labels)
    )
    assert set(labels) <= set(page.locator("#data0-tree .annotation-text").all_text_contents())
    page.get_by_role("columnheader", name="File").dblclick()
    assert page.locator(".sortable td").first.inner_text() == "bad"
