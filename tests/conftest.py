from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from bladefatigue.cli import main
from tests.full_job import run_full, write_files
from validation.files import shared_folder

REPOSITORY = Path(__file__).resolve().parent.parent

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def repository():
    return REPOSITORY


@pytest.fixture(scope="session")
def shared():
    folder = shared_folder()
    if not (folder / "public").is_dir():
        pytest.skip(f"needs other people's files in {folder}, which is absent; BLADEFATIGUE_SHARED names another")
    return folder


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Runs the command line in this process: cli("inspect", path, "--json")."""

    def call(*words):
        capsys.readouterr()
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return call


def _run_example(name, tmp_path_factory):
    import bladefatigue

    output = tmp_path_factory.mktemp("examples") / f"{name}.h5"
    return bladefatigue.run(REPOSITORY / "configs" / f"{name}.yaml", output).path


@pytest.fixture(scope="session")
def example_results(tmp_path_factory):
    """The results file of configs/nrel5mw.yaml. Tests only read it."""
    return _run_example("nrel5mw", tmp_path_factory)


@pytest.fixture(scope="session")
def blade_results(tmp_path_factory):
    """The results file of configs/nrel5mw_blade.yaml. Tests only read it."""
    return _run_example("nrel5mw_blade", tmp_path_factory)


@pytest.fixture
def demo(tmp_path, cli):
    """A folder fresh from `init`."""
    assert cli("init", tmp_path / "demo").status == 0
    return tmp_path / "demo"


@pytest.fixture(scope="session")
def full(tmp_path_factory):
    """Results with several modes, seeds, yaw errors, an event and harmful names. Tests may add files beside them."""
    folder = tmp_path_factory.mktemp("full")
    write_files(folder)
    return run_full(folder)


@pytest.fixture(scope="session")
def broken(tmp_path_factory):
    """The same, but the file parked at 30 m/s takes the mean stress past the strength."""
    folder = tmp_path_factory.mktemp("broken")
    write_files(folder, storm=12.0)
    return run_full(folder)
