"""Small jobs, and ways to compare their results."""

import h5py
import numpy as np
import yaml

from bladefatigue.api.running import run_job

DIAMETER, WALL = 2.0, 0.02
INERTIA = np.pi / 64 * (DIAMETER**4 - (DIAMETER - 2 * WALL) ** 4)
AREA = np.pi / 4 * (DIAMETER**2 - (DIAMETER - 2 * WALL) ** 2)


def write_loads(path, time, **loads):
    """A table of loads in N and N m; the components that are not given are zero."""
    names = ["Fx", "Fy", "Fz", "Mx", "My", "Mz"]
    columns = [time, *(np.broadcast_to(loads.get(name, 0.0), len(time)) for name in names)]
    header = "Time [s]," + ",".join(f"{name} [{'N' if name[0] == 'F' else 'Nm'}]" for name in names)
    np.savetxt(path, np.transpose(columns), delimiter=",", header=header, comments="")


def write_gusts(path, seed, scale=1.0):
    random = np.random.default_rng(seed)
    time = np.arange(1201) / 10

    def gusts():
        return np.convolve(random.normal(size=len(time)), np.ones(9) / 3, "same")

    edgewise, flapwise = 1.2e6 * np.sin(time + seed) + 1e5 * gusts(), 2e6 + 4e5 * gusts()
    write_loads(path, time, Fz=scale * 4e5, Mx=scale * edgewise, My=scale * flapwise, Fx=scale * 1e5)


def tube(wall=WALL):
    channels = {name: name for name in ("Fx", "Fy", "Fz", "Mx", "My", "Mz")}
    return {
        "span": 0,
        "outline": {"circle": DIAMETER},
        "layup": [{"material": "glass", "thickness": wall}],
        "loads": {"channels": channels, "frame": "pitched"},
    }


def tube_job(**changes):
    fatigue = {"diagram": "shifted_goodman", "m": 10, "factors": {"mean": 1.5, "amplitude": 2.0}}
    return {
        "design_life": "20 years",
        "wind": {"class": "I"},
        "materials": {"glass": {"E": 30e9, "nu": 0.3, "density": 1900, "Xt": 700e6, "Xc": 500e6, "fatigue": fatigue}},
        "sections": {"root": tube()},
        "load_cases": {"dlc12": {"kind": "production", "files": "w{wind}_s{seed}.csv"}},
    } | changes


def save(folder, job, name="job.yaml"):
    (folder / name).write_text(yaml.safe_dump(job, sort_keys=False))
    return folder / name


def campaign(folder, seeds=2, **changes):
    """Two tubes under `seeds` files in each of four wind bins."""
    for wind in (5, 10, 15, 20):
        for seed in range(seeds):
            write_gusts(folder / f"w{wind}_s{seed}.csv", 100 * wind + seed, 0.7 + wind / 50)
    return save(folder, tube_job(**{"sections": {"root": tube(), "thin": tube(0.015)}} | changes))


def run(job, output=None, workers=None, scheduler=None, progress=lambda *_: None):
    return run_job(job, output or job.with_suffix(".h5"), workers, scheduler, progress)


def contents(path):
    """Every dataset and attribute of a results file, as bytes, but the time of its making."""
    found = {}

    def collect(name, node):
        found.update({f"{name}@{key}": np.asarray(value).tobytes() for key, value in node.attrs.items()})
        if isinstance(node, h5py.Dataset) and name != "created":
            value = np.asarray(node[()])
            found[name] = repr(value.tolist()) if value.dtype == object else value.tobytes()

    with h5py.File(path) as file:
        file.visititems(collect)
    return found


def assert_identical(first, second):
    one, other = contents(first), contents(second)
    assert len(one) > 100
    assert [name for name in one | other if one.get(name) != other.get(name)] == []
