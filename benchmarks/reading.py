"""Reading large OpenFAST files, beside openfast-io. The files repeat a sample run, and are in the disk cache."""

import struct
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.common import REPOSITORY, best_times, hardware, print_table
from bladefatigue.common.layout import figure
from bladefatigue.loads import COMPONENTS, LoadSeries, read_loads

SAMPLE = REPOSITORY / "sample_loads/nrel5mw_span/dlc12_wsp13_s2.outb"
MEGABYTES = 55
ROOT = [f"Root{name}b1" for name in COMPONENTS]
STEP = 0.1


def _repeated(series: LoadSeries, bytes_per_value: int) -> np.ndarray:
    """The sample's channels without time, as (samples, channels), repeated up to the file size."""
    values = series.values[1:].T
    return np.tile(values, (int(MEGABYTES * 1e6 / (values.size * bytes_per_value)) + 1, 1))


def write_text(path: Path, series: LoadSeries) -> None:
    values = _repeated(series, 11)
    names = "\t".join(channel.name for channel in series.channels)
    units = "\t".join(f"({channel.unit})" for channel in series.channels)
    header = f"\nGenerated for a benchmark\n\n\nDescription: a sample run, repeated\n\n{names}\n{units}"
    rows = np.column_stack([STEP * np.arange(len(values)), values])
    np.savetxt(path, rows, ["%10.4f", *["%10.3E"] * values.shape[1]], "\t", header=header, comments="")


def write_binary(path: Path, series: LoadSeries) -> None:
    values = _repeated(series, 2)
    scales = (64000 / np.maximum(np.ptp(values, axis=0), 1.0)).astype("<f4")
    offsets = (-32000 - scales * values.min(axis=0)).astype("<f4")
    labels = [channel.name for channel in series.channels] + [f"({channel.unit})" for channel in series.channels]
    with path.open("wb") as file:
        file.write(struct.pack("<hhiidd", 4, 12, values.shape[1], len(values), 0, STEP))
        file.write(scales.tobytes() + offsets.tobytes() + struct.pack("<i", 9) + b"Benchmark")
        file.write("".join(text.ljust(12) for text in labels).encode())
        file.write(np.round(values * scales + offsets).astype("<i2").tobytes())


def _row(kind: str, path: Path) -> list[str]:
    from openfast_io.FAST_output_reader import FASTOutputFile

    ours, theirs = read_loads(path).values.T, FASTOutputFile(str(path)).data
    if ours.shape != theirs.shape or (np.abs(ours - theirs) > 1e-6 * np.abs(theirs).max(axis=0)).any():
        raise SystemExit(f"The readers disagree on the {kind} file.")
    size = f"{path.stat().st_size / 1e6:.0f} MB, {ours.shape[1]} channels"
    del ours, theirs
    times = best_times(
        {
            "theirs": lambda: FASTOutputFile(str(path)),
            "all": lambda: read_loads(path),
            "six": lambda: read_loads(path, ROOT),
        }
    )
    cells = [f"{figure(times[key])} s ({figure(times['theirs'] / times[key], 2)}×)" for key in ("all", "six")]
    return [kind, size, f"{figure(times['theirs'])} s", *cells]


def main() -> None:
    series = read_loads(SAMPLE)
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for kind, name, write in (("text", "run.out", write_text), ("binary", "run.outb", write_binary)):
            write(Path(folder, name), series)
            rows.append(_row(kind, Path(folder, name)))
    header = ["File", "Size", "openfast-io", "bladefatigue, all channels", "bladefatigue, six channels"]
    print_table("Reading a load file, one core", header, rows)
    print(f"\n{hardware()}")


if __name__ == "__main__":
    main()
