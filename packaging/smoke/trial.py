"""Running a built program as a new user."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

_LONGEST_S = 600  # on an old processor, a first run compiles
_KEPT_VARIABLES = "DISPLAY", "XAUTHORITY", "SYSTEMROOT", "TEMP", "TMP", "TMPDIR", "USERNAME"


def require(condition: object, complaint: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {complaint}")


def wait_for(what: str, condition: Callable[[], object], seconds: float = 120) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        require(time.monotonic() < deadline, f"waited in vain for {what}")
        time.sleep(0.3)


class Trial:
    """A program, and a new user's home to run it in."""

    def __init__(self, program: Path, home: Path) -> None:
        self.window_program = program
        twin = program.with_name("wfdesigner-cli.exe")
        self.program = twin if twin.is_file() else program
        self.home, self.folder = home, home / "Ærø 风电 projects"
        self.folder.mkdir(parents=True)
        self.environment = {key: os.environ[key] for key in _KEPT_VARIABLES if key in os.environ}
        self.environment |= {
            "PATH": str(home / "nothing"),
            "HOME": str(home),
            "USERPROFILE": str(home),
            "LC_ALL": "C",
            "NUMBA_CACHE_DIR": str(home / "cache"),
            "WFDESIGNER_CONFIG_DIR": str(home / "config"),
        }

    def run(self, *arguments: str, status: int = 0, folder: Path | None = None) -> str:
        done = subprocess.run(
            [self.program, *arguments],
            cwd=folder or self.folder,
            env=self.environment,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_LONGEST_S,
            check=False,
        )
        is_clean = done.returncode == status and "Traceback" not in done.stderr
        require(is_clean, f"{' '.join(arguments)}: status {done.returncode}\n{done.stderr}")
        return done.stdout

    def score(self, *arguments: str) -> dict:
        return json.loads(self.run("evaluate", *arguments, "--json"))

    def read(self, name: str) -> bytes:
        return (self.folder / name).read_bytes()

    def project(self, name: str) -> dict:
        return json.loads(self.read(name))

    def edit(self, name: str, **parts: object) -> None:
        (self.folder / name).write_text(json.dumps(self.project(name) | parts), "utf-8")

    def carried(self, name: str) -> Path:
        """One of the program's own files."""
        folder = self.program.parent
        return next((folder.parent if folder.name == "MacOS" else folder).rglob(name))

    def compiled_kernels(self) -> list[str]:
        return sorted(path.name for path in (self.home / "cache").rglob("*.kernel"))
