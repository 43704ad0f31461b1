import csv
import io
import json
import shlex
import signal
import subprocess

import pytest
from skbio import TreeNode

import treefit_core as tf
from tests.browser.driver import TREEFIT

SQUARE = ",a,b,c,d\na,0,1,2,1\nb,1,0,1,2\nc,2,1,0,1\nd,1,2,1,0\n"


@pytest.fixture
def run(tmp_path):
    (tmp_path / "square.csv").write_text(SQUARE)
    (tmp_path / "negative.csv").write_text(SQUARE.replace(",2", ",-2"))

    def run(line, **more):
        return subprocess.run(
            [*TREEFIT, *shlex.split(line)], cwd=tmp_path, capture_output=True, text=True, **more
        )

    return run


def test_fit_prints_only_newick_and_says_the_floor_aside(run):
    done = run("fit square.csv --root b")
    assert TreeNode.read([done.stdout]).cophenet(["b", "d"])["b", "d"] == 2
    assert "Max error: 2; no tree can do better than 0.5" in done.stderr


def test_fit_as_json_into_a_file_from_standard_input(run, tmp_path):
    done = run("fit - --method best-max --json --out out.json", input=SQUARE)
    result = json.loads((tmp_path / "out.json").read_text())
    assert done.stdout == ""
    assert {"n", "method", "root", "mean_error", "max_error", "newick"} <= set(result)
    assert result["max_error"] == pytest.approx(0.5) == result["max_error_floor"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fit absent.csv", "absent.csv"),
        ("fit square.csv --root z", "No point is labelled 'z'"),
        ("fit square.csv --out no/such/folder.nwk", "folder is missing"),
        ("fit square.csv --method magic", "'magic' is not one of"),
        ("compare square.csv --methods hcc,magic", "no method 'magic'"),
        ("convert negative.csv", "--negative zero"),
        ("absent.csv", "neither a file"),
        ("triag square.csv", "Did you mean 'triage'"),
    ],
)
def test_bad_input_exits_2_with_a_message_and_no_traceback(run, line, message):
    done = run(line)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_convert_takes_reading_options(run):
    rows = list(csv.reader(io.StringIO(run("convert negative.csv --negative zero").stdout)))
    assert rows[:2] == [["", "a", "b", "c", "d"], ["a", "0", "1", "0", "1"]]


def test_compare_as_json(run):
    rows = json.loads(run("compare sample:carnivores --methods nj,hcc --json").stdout)
    assert [(row["method"], row["root"]) for row in rows] == [("nj", None), ("hcc", "bear")]
    assert rows[0]["mean_error"] == tf.fit(tf.load_sample("carnivores"), "nj").mean_error


def test_triage_goes_on_after_a_bad_file(run, tmp_path):
    done = run("triage square.csv negative.csv sample:carnivores --json --html report.html")
    square, bad, carnivores = map(json.loads, done.stdout.splitlines())
    assert done.returncode == 2
    assert (
        square["hyperbolicity"],
        square["hyperbolicity_is_exact"],
        square["avg_hyperbolicity"],
    ) == (1, True, 1)
    assert {
        "n",
        "mean_error_floor",
        "max_error_floor",
        "best_mean_error",
        "star_mean_error",
    } <= set(square)
    assert "negative" in bad["error"]
    assert carnivores["verdict"] == "tree-like"
    assert square["digest"] in (tmp_path / "report.html").read_text()


def test_triage_of_a_sample_says_so(run):
    assert run("triage sample:iris --sample 20").stdout.startswith(
        "Judged on a sample of 20 of the 150"
    )


def test_reproduce_sets_ours_beside_the_papers(run):
    lines = run("reproduce --only square --trials 2").stdout.splitlines()
    ours, paper = next(line for line in lines if line.startswith("QuadTree")).split()[1:3]
    assert paper == "1.123"
    assert float(ours) == pytest.approx(1.123, rel=0.1)


def test_ctrl_c_ends_a_long_fit_and_leaves_no_file(tmp_path):
    line = "fit sample:gapminder --method best-mean --effort thorough --out tree.nwk"
    with subprocess.Popen(
        [*TREEFIT, *line.split()], cwd=tmp_path, stderr=subprocess.PIPE, text=True
    ) as process:
        process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == -signal.SIGINT
    assert list(tmp_path.iterdir()) == []
