"""The Learn and Paper pages."""


def test_the_box_closes_and_opens(visit):
    app = visit("learn")
    assert "(16 − 12) / 2 = 2" in app.text
    assert "this is a tree" in app.click("A tree").text
    app.page.get_by_role("slider", name="A to D").press("ArrowRight")
    assert "defect 0.25" in app.settle().names_in("four-points")


def test_hcc_a_step_at_a_time(visit):
    app = visit("learn").click("HCC step by step")
    assert "a and b are linked, at distance 3" in app.click("Next").text
    app.click("Next merge").click("Next")
    assert "Short of half their links: b has 0 of 1" in app.text
    assert "Disagreements: 1 ≤ 4 × 1" in app.text
    assert "seal and sea lion are linked" in app.click("The sidebar's data").click("Next").text


def test_a_lesson_keeps_its_place_while_another_page_is_open(visit):
    app = visit("learn").click("A tree").click("HCC step by step").click("Next")
    assert "a and b are linked" in app.go("Tree").go("Learn").text
    assert "this is a tree" in app.click("Four points").text


def test_from_root_to_tree(visit):
    app = visit("learn").click("From root to tree")
    first_rows = {
        "d": "0 9 9 8 10 8 7",
        "c_w": "0 11 11 12 10 12 13",
        "d_U": "0" + " 20" * 6,
        "d_T": "0 9 9 8 10 8 7",
    }
    for stage, row in first_rows.items():
        assert app.click(stage).names_in("matrix")[:7] == row.split()


def test_worst_case_against_average(visit):
    app = visit("learn").click("Worst case and average")
    tree_worst, tree_mean, ring_worst, ring_mean = map(
        float, app.page.locator(".tf-card b").all_inner_texts()
    )
    assert tree_worst == ring_worst == 4
    assert tree_mean < ring_mean
    app.click("The hyperbolic polygon")
    defects, errors = app.plotted("error-by-corners", "plot._fullData.map(trace => [...trace.y])")
    assert max(defects) < 0.7 < errors[0] < errors[-1]
    assert app.click("The tightness example").card("HCC's total error") == "1"


def test_noise_passes_for_a_tree_only_in_many_dimensions(visit):
    app = visit("learn").click("Noise passes for a tree")
    assert "star-like" in app.text
    app.page.get_by_role("slider", name="Dimensions").press("Home")
    assert "fit a tree exactly" in app.settle().text


def test_the_papers_table_fills_in_on_request(visit):
    app = visit("paper").click("Unit square").type("Trials", 2)
    row = app.page.locator("tr", has_text="QuadTree").locator("td")
    assert row.all_inner_texts() == ["–", "1.123", "–", "1.943"]
    assert "Best mean (new)" in app.click("Run").text
    assert 1 < float(row.first.inner_text()) < 1.25
