"""`examples`, `models`, `evaluate`, `optimize`, and the Python API."""

import ctypes
import json
import os
import signal
import subprocess
import sys

import pytest

import wfdesigner
from wfdesigner.cli import main


def printed(capsys, *arguments):
    assert main([str(argument) for argument in arguments]) == 0
    return capsys.readouterr().out


def test_lists_start_with_the_name(capsys):
    for command, name in ("examples", "horns-rev-1"), ("models", "power-law"):
        assert name in [line.split()[0] for line in printed(capsys, command).splitlines()]


def test_evaluate_prints_the_promised_keys(capsys):
    result = json.loads(printed(capsys, "evaluate", "liu-3", "--json"))
    assert result.keys() >= {
        *("turbine_count", "power_kw", "gross_power_kw", "aep_gwh", "efficiency"),
        *("capacity_factor", "cost", "cost_per_power", "violations", "turbines", "directions"),
    }
    assert result["turbines"][0].keys() >= {"x", "y", "power_kw", "mean_speed", "efficiency"}
    assert result["directions"][0].keys() >= {"direction", "power_kw", "gross_power_kw"}
    assert "560.538 GWh" in printed(capsys, "evaluate", "liu-3")


def test_another_wake_model_comes_with_its_own_defaults(capsys):
    result = json.loads(printed(capsys, "evaluate", "mosetti-a", "--wake", "jensen", "--json"))
    plain = wfdesigner.load("mosetti-a").replace(wake=wfdesigner.Wake(model="jensen"))
    assert result["power_kw"] == wfdesigner.evaluate(plain).power_kw != pytest.approx(14311.74)


def test_optimize_adds_its_layout_and_prints_its_score(capsys, tmp_path):
    out = tmp_path / "better.wfd"
    arguments = "optimize", "liu-3", "-o", out, "--generations", 1, "--seed", 3, "--json"
    result, better = json.loads(printed(capsys, *arguments)), wfdesigner.load(out)
    assert (len(better.layouts), better.active_layout, result["generations"]) == (2, 1, 1)
    assert result["power_kw"] == wfdesigner.evaluate(better).power_kw > 70_000
    assert result["seconds"] > 0 and result["gains"][0]["gain"] > 0.1
    assert better == wfdesigner.optimize(wfdesigner.load("liu-3"), generations=1, seed=3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["evaluate", "horns-rev"], 'did you mean the example "horns-rev-1"'),
        (["evaluate", "liu-1", "--wake", "jenson"], 'the nearest is "jensen"'),
        (["optimize", "liu-1", "-o", "out.wfd", "--algorithm", "gaa"], 'the nearest is "ga"'),
        (["optimize", "liu-1", "-o", "out.wfd", "--time-limit", "nan"], "time_limit"),
        (["optimize", "liu-1", "-o", "no/out.wfd"], "folder does not exist"),
        (["optimize", "crowded.wfd", "-o", "crowded.wfd"], "crowded.wfd: the goal cannot be met"),
    ],
)
def test_bad_input_gets_one_message_and_changes_no_file(
    arguments, message, capsys, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    project = wfdesigner.load("mosetti-a")
    wfdesigner.save(project.replace(goal=project.goal.replace(count=(200, 200))), "crowded.wfd")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert main(arguments) == 2
    out, error = capsys.readouterr()
    assert out == "" and message in error and error.count("\n") == 1
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


PRESS_IN_CONSOLE = """
import ctypes, sys
windows = ctypes.windll.kernel32
windows.FreeConsole()
assert windows.AttachConsole(int(sys.argv[1]))
windows.SetConsoleCtrlHandler(None, True)
assert windows.GenerateConsoleCtrlEvent(0, 0)
"""


def press_ctrl_c(process):
    if sys.platform == "win32":  # there it goes to a whole console, and only from within
        subprocess.run([sys.executable, "-c", PRESS_IN_CONSOLE, str(process.pid)], check=True)
    else:
        process.send_signal(signal.SIGINT)


def test_ctrl_c_writes_the_best_layout_so_far(tmp_path):
    out = tmp_path / "so-far.wfd"
    command = [sys.executable, "-m", "wfdesigner", "optimize", "iea37-16", "-o", str(out)]
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "encoding": "latin-1"}
    if sys.platform == "win32":
        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)  # a runner may have it ignored
        pipes["creationflags"] = subprocess.CREATE_NO_WINDOW  # a console of its own
    with subprocess.Popen([*command, "--time-limit", "200"], **pipes) as process:
        next(
            line for line in process.stderr if "generation" in line and " generation 1:" not in line
        )
        press_ctrl_c(process)
        assert process.wait(60) == 0
    assert wfdesigner.evaluate(wfdesigner.load(out)).aep_gwh > 380


@pytest.mark.parametrize("arguments", [["examples"], ["evaluate", "horns-rev-1", "--json"]])
def test_a_reader_that_closes_the_pipe_causes_no_complaint(arguments, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    command = [sys.executable, "-m", "wfdesigner", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 1)


def test_a_name_that_the_code_page_lacks_is_printed_all_the_same(tmp_path):
    wfdesigner.save(wfdesigner.load("liu-1").replace(name="Ærø 风"), tmp_path / "farm.wfd")
    command = [sys.executable, "-m", "wfdesigner", "evaluate", tmp_path / "farm.wfd"]
    said = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert said.decode("cp1252").startswith("Ærø \\u98ce: ")


def test_importing_loads_neither_qt_nor_the_compiler():
    code = "import sys, wfdesigner; sys.exit(bool({'PySide6', 'numba'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_an_output_in_another_folder_keeps_its_background(capsys, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "chart.png").touch()
    project, out = wfdesigner.load("liu-1"), tmp_path / "out" / "better.wfd"
    site = project.site.replace(background={"path": "chart.png", "world": (1, 0, 0, -1, 0, 0)})
    wfdesigner.save(project.replace(site=site), tmp_path / "farm.wfd")
    printed(capsys, "optimize", tmp_path / "farm.wfd", "-o", out, "--generations", 1, "--no-review")
    assert wfdesigner.load(out).site.background.path == str(tmp_path / "chart.png")
