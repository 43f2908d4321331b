import pytest

from tests.report.jobs import run_full, write_files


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
