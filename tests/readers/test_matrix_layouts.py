from itertools import product

import numpy as np
import pandas as pd
import pytest

from tests.readers.examples import (
    CSV,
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
    square_csv,
)

POSITIONS = ("0", "1", "2", "3", "4")
SHAPES = [("both", "0"), ("lower", "0"), ("lower", None), ("upper", "0"), ("upper", None)]


@pytest.mark.parametrize("separator", [",", "\t", ";", "  "])
@pytest.mark.parametrize(("half", "diagonal"), SHAPES)
@pytest.mark.parametrize(("has_header", "has_labels"), list(product([True, False], repeat=2)))
def test_every_shape_with_and_without_labels(separator, half, diagonal, has_header, has_labels):
    for padded in {False, separator != "  "}:
        rows = cells(half, diagonal, padded)
        rows = labelled(rows) if has_labels else rows
        header = [[""] * has_labels + list(LABELS)] * has_header
        data = read(joined(header + rows, separator))
        assert_is_example(data, LABELS if has_header or has_labels else POSITIONS)


@pytest.mark.parametrize(
    "labels", [POSITIONS, ("1", "2", "3", "4", "5"), ("101", "007", "55", "9", "1e5")]
)
@pytest.mark.parametrize("corner", [[""], [], ["id"], ["a tool 1.2"]])
@pytest.mark.parametrize("diagonal", ["0", "NA"])
def test_numbers_as_labels_under_any_corner(labels, corner, diagonal):
    assert_is_example(
        read(joined([[*corner, *labels], *labelled(cells(diagonal=diagonal), labels)])), labels
    )


def test_numbers_as_labels_over_an_empty_diagonal():
    labels = ("101", "340", "55", "9", "12")
    assert_is_example(read(joined([["", *labels], *labelled(cells(diagonal=""), labels)])), labels)
    doubtful = ",4,9,6\n4,,5,7\n9,5,,8\n6,7,8,\n"
    [as_labels] = offered(note_on(read(doubtful), "could be labels"))
    assert read(doubtful, **as_labels).labels == ("4", "9", "6")


def test_numbers_as_labels_on_one_side():
    labels = ("1", "2", "3", "4", "5")
    assert_is_example(read(joined([labels, *cells()])), labels)
    assert_is_example(read(joined(labelled(cells(), labels))), labels)
    assert_is_example(read(joined(labelled(cells("lower"), labels))), labels)
    assert_is_example(read(joined(labelled(cells("lower", None), labels))), labels)


@pytest.mark.parametrize("diagonal", ["NA", "-", "", "nan", "x", "0.0", "1e-16"])
def test_marks_on_the_diagonal(diagonal):
    assert_is_example(read(joined([["", *LABELS], *labelled(cells(diagonal=diagonal))])))
    assert_is_example(read(joined(cells(diagonal=diagonal))), POSITIONS)


@pytest.mark.parametrize(
    "text",
    [
        "Distances between pets\n\n" + CSV,
        "Distances between pets, 2020,,,,\nIn metres,,,,,\n,,,,,\n" + CSV,
        "Distances between pets in 2020\n" + CSV.replace(",", " "),
        "Pets\n" + joined(labelled(cells("lower", None))),
        "# written by a program\n# on a Monday\n" + CSV,
        "#OTU ID" + CSV.replace(",", "\t"),
        CSV.replace("\n", "\n\n,,,\n"),
        CSV.replace("\n", ",,\n"),
        CSV.replace(",", " , "),
        CSV.replace(",", ";").replace(".", ","),
        CSV.replace(",", "\t").replace(".", ","),
        CSV.replace(",", " ").replace(".", ","),
        joined([f'"{cell.replace(".", ",")}"' for cell in line.split(",")] for line in CSV.split()),
        "sep=;\n" + CSV.replace(",", ";"),
        CSV.replace("2.5", "25E-1").replace("3.75", "+3.75e+00"),
        CSV + "\nSource: our own survey\n",
        ",," + CSV.replace("\n", "\n,,"),
        "5\n" + CSV,
        joined((["", *row, ""] for row in [["", *LABELS], ["---"] * 6, *labelled(cells())]), " | "),
        CSV + "Total,18.25,17.75,16.5,16.5,23\n",
        CSV.replace("\n", "\n,km,km,km,km,km\n", 1),
        joined(line.split(",")[::-1] for line in CSV.split()),
        pd.DataFrame(DISTANCES, LABELS, LABELS).assign(remark="seen twice").to_csv(),
        "5 5\n" + CSV.replace(",", "\t"),
        f"```csv\n{CSV}```\n",
        pd.DataFrame(DISTANCES, LABELS, LABELS).to_string(),
        pd.DataFrame(DISTANCES, LABELS, LABELS).iloc[:, [3, 0, 4, 2, 1]].to_csv(),
        pd.DataFrame(np.tril(DISTANCES), LABELS, LABELS).to_csv(),
        pd.DataFrame(np.triu(DISTANCES), LABELS, LABELS).to_csv(),
        joined([["", *LABELS[:-1]], *labelled(cells("lower", None))[1:]], " "),
        joined(
            [
                ["", *LABELS[1:]],
                *([row[0], *row[2:]] for row in labelled(cells("upper", None, True))[:-1]),
            ]
        ),
    ],
)
def test_untidy_files_give_the_clean_result(text):
    assert_is_example(read(text))


def test_columns_that_r_has_mangled_are_matched_to_rows():
    labels, mangled = ["12", "a-b", "c d", "X1", "e/f"], ["X12", "a.b", "c.d", "X1", "e.f"]
    frame = pd.DataFrame(DISTANCES, labels, mangled)
    assert_is_example(read(frame.to_csv()), labels)
    assert_is_example(read(frame.iloc[:, ::-1].to_csv()), labels)


def test_unrelated_column_names_are_matched_by_position_with_a_note():
    data = read(pd.DataFrame(DISTANCES, LABELS, list("VWXYZ")).to_csv())
    assert_is_example(data)
    assert note_on(data, "by position")


def test_labels_stay_as_typed():
    labels = ("007", "NA", "C#", "O'Neil (b): x;", "#東京_" + "x" * 3000)
    assert_is_example(read(square_csv(labels=labels)), labels)
    assert_is_example(read(square_csv(labels=labels).replace(",", "\t")), labels)


def test_labels_with_blanks_in_a_table_separated_by_blanks():
    labels = ("ant", "sea lion", "cod", "red roe deer", "eel")
    assert_is_example(read(joined(labelled(cells("lower", None), labels), " ")), labels)
    assert_is_example(read(joined([labels, *labelled(cells(), labels)], " ")), labels)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0", [[0]]),
        (",a\na,0", [[0]]),
        ("0,3\n3,0", [[0, 3], [3, 0]]),
        (",a,b\na,0,3\nb,3,0", [[0, 3], [3, 0]]),
        ("a\nb 3", [[0, 3], [3, 0]]),
        ("a,b,3", [[0, 3], [3, 0]]),
        ("0 1 2\n1 0 1\n2 1 0", [[0, 1, 2], [1, 0, 1], [2, 1, 0]]),
        ("0\n1 0\n2 1 0", [[0, 1, 2], [1, 0, 1], [2, 1, 0]]),
        ("3\n4 5", [[0, 3, 4], [3, 0, 5], [4, 5, 0]]),
        ("0,0,1\n0,0,1\n1,1,0", [[0, 0, 1], [0, 0, 1], [1, 1, 0]]),
        ("0,0,0\n0,0,0\n0,0,0", np.zeros((3, 3))),
        ("0,7,7\n7,0,7\n7,7,0", 7 - 7 * np.eye(3)),
    ],
)
def test_tiny_and_degenerate_matrices(text, expected):
    np.testing.assert_array_equal(read(text).distances, expected)


def test_a_mark_that_may_group_thousands_gets_a_note():
    text = "\ta\tb\tc\na\t0\t520\t1,134\nb\t520\t0\t800\nc\t1,134\t800\t0\n"
    data = read(text)
    assert between(data, "a", "c") == 1134
    [other] = offered(note_on(data, "thousands"))
    assert between(read(text, **other), "a", "c") == 1.134


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CSV.replace("3.75", "3.7.5", 1), "Line 3, column 4 holds “3.7.5”"),
        (joined(cells()).replace("3.75", "abc", 1), "Line 2, column 3 holds “abc”"),
        (CSV.replace("3.75", "3,75", 1), "Line 3 has more values"),
        ("".join(CSV.splitlines(keepends=True)[:-2]), "missing for 1 pair: “doe”–“eel”"),
        (joined(cells()[:-1]), "not square"),
        (CSV.replace("cod,4", '"cod,4'), "quote opens on line 4"),
        ("", "empty"),
        ("Just a few words of prose, and no data.\nNone at all, in any line.", "No distances"),
    ],
)
def test_damaged_matrices_are_refused(text, cause):
    refusal(text, cause)


@pytest.mark.parametrize("variant", ["plain", "semicolons", "blanks", "triangle", "untidy"])
def test_large_files_are_read_to_the_last_digit(variant):
    points = np.random.default_rng(0).random((260, 3))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    labels = [f"{number:04}" for number in range(259)] + ["NA"]
    frame = pd.DataFrame(distances, labels, labels)
    text = {
        "plain": frame.to_csv(),
        "semicolons": frame.to_csv(sep=";", decimal=","),
        "blanks": frame.to_csv(sep=" ", index_label=False, quoting=2),
        "triangle": frame.where(np.tri(260, k=-1, dtype=bool)).to_csv(sep="\t"),
        "untidy": "A title\n\n"
        + frame.mask(np.eye(260, dtype=bool)).to_csv(na_rep="NA").replace("\n", ",\r\n\r\n"),
    }[variant]
    assert len(text) > 500_000
    data = read(text)
    assert data.labels == tuple(labels)
    np.testing.assert_array_equal(data.distances, distances)
