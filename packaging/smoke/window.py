"""The window of a built program."""

import shutil
import signal
import subprocess
import sys
import time

from smoke.trial import Trial, require, wait_for


def check_window(trial: Trial) -> None:
    """Everywhere, that it opens the project and stays up. With xdotool, that it can be used."""
    (trial.folder / "three.csv").write_bytes(b"x,y\n-500,0\n0,0\n500,0\n")
    trial.run("import", "iea37-16", "three.csv", "-o", "window.wfd")
    log, preferences = trial.home / "window.log", trial.home / "config" / "window.ini"

    def remembers(name: str) -> bool:
        require(window.poll() is None, f"the window ended: {log.read_text('utf-8', 'replace')}")
        return preferences.is_file() and name.encode() in preferences.read_bytes()

    with log.open("wb") as output:
        command = [trial.window_program, trial.folder / "window.wfd"]
        window = subprocess.Popen(
            command, cwd=trial.home, env=trial.environment, stdout=output, stderr=output
        )
    try:
        wait_for("the window", lambda: remembers("window.wfd"))
        time.sleep(5)
        remembers("window.wfd")
        if bundle := next((p for p in trial.program.parents if p.suffix == ".app"), None):
            clicked = shutil.copy(trial.folder / "window.wfd", trial.folder / "clicked.wfd")
            subprocess.run(["/usr/bin/open", "-a", bundle, clicked], check=True)
            wait_for("the double-clicked project", lambda: remembers("clicked.wfd"))
        if sys.platform == "linux" and shutil.which("xdotool"):
            _optimize_and_save(trial, window.pid)
        if sys.platform != "win32":
            window.send_signal(signal.SIGINT)
            require(window.wait(60) == 0, f"the window ended with status {window.returncode}")
    finally:
        window.kill()
        window.wait()
    said = log.read_text("utf-8", "replace")
    require("Traceback" not in said, said)


def _optimize_and_save(trial: Trial, process: int) -> None:
    search = ["xdotool", "search", "--sync", "--all", "--onlyvisible", "--pid", str(process)]
    found = subprocess.check_output([*search, "--name", "window.wfd"], timeout=60).split()[0]

    def press(key: str, then_wait_s: float) -> None:
        subprocess.run(["xdotool", "windowfocus", "--sync", found, "key", key], check=True)
        time.sleep(then_wait_s)

    def has_new_layout() -> bool:
        for key, seconds in ("F5", 4), ("shift+F5", 3), ("ctrl+s", 1):
            press(key, seconds)
        return len(trial.project("window.wfd")["layouts"]) > count

    count = len(trial.project("window.wfd")["layouts"])
    wait_for("an optimized layout to be saved", has_new_layout)
    press("ctrl+s", 1)
    press("F1", 0)
    subprocess.run([*search, "--name", "^Manual"], timeout=60, check=True, capture_output=True)
