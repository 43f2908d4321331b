"""Sets bladefatigue up in .venv beside this file and runs it. Needs nothing but Python 3.11 or later.

python bootstrap.py run configs/nrel5mw.yaml     any bladefatigue command
python bootstrap.py test                         the tests; further arguments go to pytest
python bootstrap.py lint                         ruff and mypy
python bootstrap.py benchmarks [NAME ...]        the speed figures
python bootstrap.py validation [NAME ...]        the validation tables
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

HOME = Path(__file__).resolve().parent
ENVIRONMENT = Path(os.environ.get("BLADEFATIGUE_VENV", HOME / ".venv")).absolute()
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

# For each task: the extra dependencies, and the modules to run in this folder.
TASKS = {
    "test": ("test", [["pytest", "-n", "auto", "--dist", "loadfile"]]),
    "lint": ("lint", [["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"]]),
    "benchmarks": ("bench", [["benchmarks"]]),
    "validation": ("", [["validation"]]),
}


def set_up(extra: str) -> None:
    """Installs once, and again when the dependencies change or the folder moves."""
    wanted = hashlib.sha256((HOME / "pyproject.toml").read_bytes() + os.fsencode(HOME)).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extra or 'core'}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {ENVIRONMENT}; this takes a minute or two, once.", file=sys.stderr)
    if not (PYTHON.exists() and any(ENVIRONMENT.glob("installed-*"))):
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    install = [str(PYTHON), "-m", "pip", "install", "--editable", f".[{extra}]" if extra else "."]
    done = subprocess.run(install, cwd=HOME, capture_output=True, text=True, errors="replace")
    if done.returncode:
        sys.exit(f"{done.stdout}{done.stderr}The installation failed; pip's messages are above.")
    stamp.write_text(wanted)


def main(words: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("bladefatigue needs Python 3.11 or later.")
    if not words or words[0] not in TASKS:
        set_up("")
        return subprocess.call([str(PYTHON), "-m", "bladefatigue", *words])
    extra, modules = TASKS[words[0]]
    set_up(extra)
    for module in modules:
        if status := subprocess.call([str(PYTHON), "-m", *module, *words[1:]], cwd=HOME):
            return status
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(1)
