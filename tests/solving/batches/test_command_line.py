"""The command line, and the files that it reads."""

import json

import pytest

from sage_dfinite import dsolve
from sage_dfinite.solving.batches.command_line import main
from sage_dfinite.solving.batches.files import equations_in

TEXT = "# two equations\ny′ = y\n\n  y'' = 0, y(0) = 1, y'(0) = 2  # a line\n"
LINES = [(2, "y′ = y"), (4, "y'' = 0, y(0) = 1, y'(0) = 2")]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_files_as_people_save_them(encoding, end):
    assert equations_in(TEXT.replace("\n", end).encode(encoding)) == LINES


def test_a_spreadsheet_column():
    assert equations_in(b"\"y' = y, y(0) = 1\",,\r\n,,\r\ny' = 1;\x1a") == [
        (1, "y' = y, y(0) = 1"),
        (3, "y' = 1"),
    ]


def test_a_code_page_is_not_guessed():
    data = "y' = y\ny' = x² y".encode("cp1252")
    with pytest.raises(ValueError, match="line 2 .* --encoding"):
        equations_in(data)
    assert equations_in(data, "cp1252")[1] == (2, "y' = x² y")


def test_one_equation(capsys):
    assert main(["-y'=y", "y(0)=1", "--at", "-1", "--digits", "12"]) == 0
    formula, value = capsys.readouterr().out.splitlines()
    assert formula == "y = e^(-x)"
    assert value.startswith("y(-1) = [2.71828182845")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["y' = y^2"], "not linear"),
        (["y' = y", "--at", "1"], "needs conditions"),
        (["--file", "missing.txt"], "missing.txt"),
    ],
)
def test_errors_are_short(arguments, message, capsys):
    assert main(arguments) == 2
    assert message in capsys.readouterr().err


def test_a_file_becomes_json_lines(tmp_path):
    source, target = tmp_path / "in.txt", tmp_path / "out.jsonl"
    source.write_text(TEXT + "y y' = 1\n", encoding="utf-16")
    assert main(["--file", str(source), "--output", str(target), "--workers", "1"]) == 1
    records = [json.loads(line) for line in target.read_text().splitlines()]
    assert [(r["line"], r["status"], r.get("solution")) for r in records] == [
        (2, "solved", "C1*e^x"),
        (4, "solved", "2*x + 1"),
        (5, "refused", None),
    ]
    assert main(["--file", str(source), "--output", str(source)]) == 2
    assert source.read_text(encoding="utf-16").startswith(TEXT)


@pytest.mark.parametrize(
    "table",
    [
        "y'' + y = 0,\"y(0) = 1, y'(0) = 0\"",
        '"y\'\' + y = 0";"y(0) = 1, y\'(0) = 0";;',
        "y'' + y = 0\ty(0) = 1\ty'(0) = 0",
        "y'' + y\ty(0) = 1\ty'(0) = 0",
        "y\" + y = 0,,y(0) = 1,y'(0) = 0",
        "equation,conditions\ny'' + y = 0,y(0) = 1, y'(0) = 0",
        "sep=;\nId;ODE;Initial conditions;Note\n7;y'' + y = 0;\"y(0) = 1\ny'(0) = 0\";a spring",
        "name,equation,start\nspring,y'' + y = 0,\"y(0) = 1, y'(0) = 0\"",
        "name,equation,ics\nspring,y'' + y = 0,y(0) = 1,y'(0) = 0",
    ],
)
def test_tables(table):
    ((_, text),) = equations_in(table.encode())
    assert str(dsolve(text).expression()) == "cos(x)"


def test_warnings_reach_the_user(capsys, tmp_path):
    assert main(["dT/dt = Ta - T"]) == 0
    assert capsys.readouterr().err.startswith("warning: Ta is ambiguous")
    assert main(["dT/dt = Ta - T", "--parameters", "Ta"]) == 0
    assert not capsys.readouterr().err
    (path := tmp_path / "equations.txt").write_text("y' = y\ny' = t y\n")
    assert main(["--file", str(path), "--workers", "1"]) == 0
    output, errors = capsys.readouterr()
    quiet, warned = (json.loads(line)["warnings"] for line in output.splitlines())
    assert not quiet and "--var 't'" in warned[0] and errors.startswith("warning: line 2: t is")
