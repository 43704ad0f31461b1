"""Inputs as particular tools and people write them, each of which resembles something else."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import squareform

from tests.readers.examples import (
    DISTANCES,
    LABELS,
    assert_is_example,
    between,
    cells,
    joined,
    labelled,
    note_on,
    offered,
    read,
    refusal,
    saved,
    square_csv,
)

POSITIONS = list("01234")


@pytest.mark.parametrize("names", [["101", "205", "307", "400", "950"], list("13579")])
@pytest.mark.parametrize("suffix", ["", ".5"])
def test_all_pairs_of_numeric_names_are_no_points(names, suffix):
    names = [name + suffix for name in names]
    rows = [[names[i], names[j], f"{DISTANCES[i, j]:g}"] for i in range(5) for j in range(i + 1, 5)]
    assert_is_example(read(joined([["site1", "site2", "km"], *rows])), names)


def test_a_grid_of_coordinates_is_points():
    rows = [[str(x), str(y), "7"] for x in range(3) for y in range(3)]
    assert read(joined([["x", "y", "height"], *rows])).n == 9


@pytest.mark.parametrize(
    "names", ["start,end", "head_length,tail_length", "u,v", "from_year,total"]
)
def test_measurements_named_like_ends_are_features(names):
    data = read(f"name,{names}\na,10,20\nb,13,24\nc,30,50\n")
    assert between(data, "a", "b") == 5
    assert offered(note_on(data, "ends of an edge")) == [{"kind": "graph"}]


@pytest.mark.parametrize("names", ["from_account,to_account", "from_page,to_page", "start,end"])
def test_numbers_named_like_ends_are_edges(names):
    assert between(read(f"{names}\n10,20\n20,35\n35,70\n"), "10", "70") == 3


@pytest.mark.parametrize(
    ("name", "distance"), [("corridor_km", 0.75), ("corr", 0.25), ("pearson", 0.25)]
)
def test_only_whole_words_name_a_similarity(name, distance):
    assert between(read(f"a,b,{name}\nx,y,.75\nx,z,.5\ny,z,.5\n"), "x", "y") == distance


def test_identities_around_a_zero_diagonal_get_a_note():
    text = ",a,b,c\na,0,98.5,97\nb,98.5,0,96\nc,97,96,0\n"
    [options] = offered(note_on(read(text), "percent identities"))
    assert between(read(text, **options), "a", "b") == 1.5


@pytest.mark.parametrize("header", ["country,1990,2005", "spectrum,400.5,401.2"])
def test_a_header_of_numbers_is_no_point(header):
    data = read(f"{header}\nA,1,2\nB,4,6\nC,5,7\n")
    assert data.labels == ("A", "B", "C")
    assert between(data, "A", "B") == 5


def test_the_default_header_of_pandas_is_no_point():
    text = pd.DataFrame([[0.5, 1.5], [3.5, 5.5], [2, 2]]).to_csv(index=False)
    assert between(read(text), "1", "2") == 5


@pytest.mark.parametrize(("half", "diagonal"), [("both", "0"), ("lower", "-"), ("lower", None)])
def test_numbered_rows_as_journals_print_them(half, diagonal):
    rows = labelled(labelled(cells(half, diagonal)), "12345")
    assert_is_example(read(joined([["No", "Species", *"12345"], *rows])))


def test_totals_on_two_sides():
    frame = pd.DataFrame(DISTANCES, LABELS, LABELS)
    frame["Total"] = frame.sum(axis=1)
    frame.loc["Total"] = frame.sum()
    assert_is_example(read(frame.to_csv()))
    labels = [*LABELS[:-1], "Total"]
    assert_is_example(read(square_csv(labels=labels)), labels)


def test_a_caption_with_commas_under_a_triangle():
    caption = "\nTable. Estimates of Divergence\nGaps, if any, were removed.\n"
    assert_is_example(read(joined(labelled(cells("lower", None))) + caption))


def test_semicolons_in_the_names_of_comma_separated_pairs():
    data = read("from,to,distance\nk;a,k;b,1\nk;a,k;c,2\nk;b,k;c,2.5\n")
    assert between(data, "k;b", "k;c") == 2.5


def test_a_first_label_that_opens_like_fasta():
    labels = [">a", *LABELS[1:]]
    assert_is_example(read(square_csv(labels=labels).replace(",", "\t")), labels)


@pytest.mark.parametrize("shape", [(-1, 1), (1, -1)])
def test_a_condensed_matrix_as_text(shape):
    data = read(saved(np.savetxt, squareform(DISTANCES).reshape(shape)))
    assert_is_example(data, POSITIONS)
    assert offered(note_on(data, "condensed")) == [{"kind": "points"}]


def test_blanks_for_no_edge_offer_the_graph():
    text = ",a,b,c,d\na,,1,,\nb,1,,1,\nc,,1,,1\nd,,,1,\n"
    assert {"kind": "graph"} in offered(refusal(text, "missing"))
    assert between(read(text, kind="graph"), "a", "d") == 3


@pytest.mark.parametrize("write", [nx.write_adjlist, nx.write_multiline_adjlist])
def test_adjacency_lists(write):
    graph, file = nx.petersen_graph(), io.BytesIO()
    write(graph, file)
    expected = nx.floyd_warshall_numpy(graph)
    np.testing.assert_array_equal(read(file.getvalue()).distances, expected)


def test_a_third_column_of_names_is_not_dropped_silently():
    note_on(read("a b c\nb c d\nc d a\nd a b\n"), "also names points")


def test_weights_kept_as_text():
    graph = nx.Graph([("a", "b", {"length": "3.5"}), ("b", "c", {"length": "4"})])
    assert between(read(graph, weights="length"), "a", "c") == 7.5


def test_gml_with_the_nan_of_igraph():
    nodes = 'node [ id 0 name "NaN" size NaN ] node [ id 1 name "b" size Inf ]'
    assert between(read(f"graph [ {nodes} edge [ source 0 target 1 ] ]"), "NaN", "b") == 1


def test_mega_with_standard_errors():
    rows = "[1] [0.01 ][0.02 ]\n[2] 0.1 [0.03 ]\n[3] 0.2 0.3\n"
    assert between(read(f"#mega\n!Format DataType=Distance;\n#a\n#b\n#c\n{rows}"), "b", "c") == 0.3


@pytest.mark.parametrize("text", ["3 1\n(a:1.5,b:2,c:3);\n", "(a:1,5,b:2,c:3,25);"])
def test_newick_under_a_count_or_with_decimal_commas(text):
    data = read(text)
    assert data.labels == ("a", "b", "c")
    assert between(data, "a", "b") == 3.5


def test_masked_cells_are_missing():
    masked = np.ma.masked_array(DISTANCES, np.triu(np.ones((5, 5)), 1))
    assert_is_example(read(masked), POSITIONS)


def test_a_stacked_frame():
    stacked = pd.DataFrame(DISTANCES, LABELS, LABELS).stack()
    assert_is_example(read(stacked))
    assert_is_example(read(stacked.to_frame("distance")))


def test_a_frame_with_its_column_numbers_as_text():
    frame = pd.DataFrame(DISTANCES).rename(columns=str)
    assert_is_example(read(frame[list("10243")]), POSITIONS)


def test_merged_group_names_above_the_header():
    data = read("Details,,Values\nsource,target,weight\na,b,2\nb,c,4\nc,d,5\n", weights="length")
    assert between(data, "a", "d") == 11


def test_a_column_with_no_values_is_named():
    data = read("name,x,y\na,1,\nb,4,NA\nc,9,\n")
    assert "“y”" in note_on(data, "no values")
    assert between(data, "a", "b") == 3


def test_a_comment_that_could_be_the_labels_is_pointed_out():
    file = io.StringIO()
    np.savetxt(file, DISTANCES, header=" ".join(LABELS))
    assert note_on(read(file.getvalue()), "one word a point")
    assert_is_example(read(file.getvalue().removeprefix("# ")))
