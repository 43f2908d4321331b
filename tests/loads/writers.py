"""Small load files of every format, written from the formats' layouts with no code of the readers."""

import struct

import h5py
import numpy as np

COMPONENTS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")


def blade_loads(samples=400, step=0.1, start=100.0, phase=0.0):
    """Time, pitch (deg), and six loads in kN and kN·m that no change of sign or swap of axes maps onto themselves."""
    time = start + step * np.arange(samples)
    turn = 1.27 * time + phase
    mean = np.array([150, -30, 500, 900, 4200, -60])[:, None]
    amplitude = np.array([50, 170, 180, 2600, 1500, 35])[:, None]
    lag = np.array([0.4, 2.0, 1.1, 0.0, 0.7, 2.9])[:, None]
    loads = mean + amplitude * (np.sin(turn + lag) + 0.3 * np.sin(2.3 * turn + 2 * lag) + 0.2 * np.sin(0.13 * turn))
    return time, 12 + 8 * np.sin(0.2 * time + phase), loads


def seen_from(loads, degrees):
    """The same vectors in axes that are turned about -z, by projection on those axes."""
    angle = np.radians(degrees) + np.zeros(loads.shape[1])
    x_axis, y_axis = np.array([np.cos(angle), -np.sin(angle)]), np.array([np.sin(angle), np.cos(angle)])
    seen = loads.copy()
    for x in (0, 3):
        seen[x], seen[x + 1] = (loads[x : x + 2] * x_axis).sum(0), (loads[x : x + 2] * y_axis).sum(0)
    return seen


def fast_channels(loads, pattern="Root{load}{axis}b1", scale=1.0, units=("kN", "kN-m")):
    return [
        (pattern.format(load=name[0], axis=name[1]), units[name[0] == "M"], values * scale)
        for name, values in zip(COMPONENTS, loads, strict=True)
    ]


def hawc2_channels(loads, body="blade1", axes="blade1", at="nodenr:   1", label="root"):
    """HAWC2's x points to the leading edge, which is our -y, and its y to the suction side, which is our x."""
    raw = loads[[1, 0, 2, 4, 3, 5]] * np.array([-1, 1, 1, -1, 1, 1])[:, None]
    kinds = ("Force  ", "Moment") if "nodenr" in at else ("Force_intp  ", "Moment_intp  ")
    return [
        (
            f"{name} coo: {axes}",
            ("kN", "kNm")[name[0] == "M"],
            values,
            f"{kinds[name[0] == 'M']}{name} Mbdy:{body} {at} coo: {axes}  {label}",
        )
        for name, values in zip(COMPONENTS, raw, strict=True)
    ]


def matrix(channels):
    return np.array([channel[2] for channel in channels], dtype=float)


def write_out(path, time, channels, delimiter="\t", encoding="utf-8"):
    units = [unit if unit == "INVALID" else f"({unit})" for _, unit, *_ in channels]
    lines = ["", "Predictions were generated using OpenFAST", " linked with ElastoDyn", "", "Description: a test", ""]
    lines.append(delimiter.join(f"{name:10}" for name in ("Time", *(channel[0] for channel in channels))))
    lines.append(delimiter.join(f"{unit:10}" for unit in ("(s)", *units)))
    for t, row in zip(time, matrix(channels).T, strict=True):
        lines.append(delimiter.join([f"{t:10.4f}", *(f"{value:10.3E}" for value in row)]))
    path.write_bytes(("\n".join(lines) + "\n").encode(encoding))
    return path


def write_outb(path, time, channels, file_id=4):
    values = matrix(channels)
    width = 12 if file_id == 4 else 10
    data = struct.pack("<h", file_id) + (struct.pack("<h", width) if file_id == 4 else b"")
    data += struct.pack("<ii", *values.shape)
    time_scale = 131070 / (time[-1] - time[0])
    time_offset = -65535 - time_scale * time[0]
    data += struct.pack("<dd", *((time_scale, time_offset) if file_id == 1 else (time[0], time[1] - time[0])))
    if file_id != 3:
        spread = np.ptp(values, axis=1)
        scales = np.where(spread == 0, 1, 65000 / np.where(spread == 0, 1, spread)).astype("<f4")
        offsets = (-32500 - scales * values.min(axis=1)).astype("<f4")
        data += scales.tobytes() + offsets.tobytes()
        values = np.nan_to_num(np.round(values * scales[:, None] + offsets[:, None]))
    data += struct.pack("<i", 6) + b"A test"
    units = [unit if unit == "INVALID" else f"({unit})" for _, unit, *_ in channels]
    for text in ("Time", *(channel[0] for channel in channels), "(s)", *units):
        data += text.encode("latin-1")[:width].ljust(width)
    if file_id == 1:
        data += np.round(time * time_scale + time_offset).astype("<i4").tobytes()
    path.write_bytes(data + values.T.astype("<f8" if file_id == 3 else "<i2").tobytes())
    return path


def write_table(path, time, channels):
    lines = [",".join(["time [s]", *(f"{name} [{unit}]" if unit else name for name, unit, *_ in channels)])]
    lines += [",".join(f"{value:.9g}" for value in row) for row in np.vstack([time, matrix(channels)]).T]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def write_sel(path, time, channels, binary=True):
    channels = [("Time", "s", time, "Time"), *channels]
    values, rule = matrix(channels), "_" * 120
    lines = [rule, "  Version ID : a test", " " * 60 + "Time : 10:00:00", " " * 60 + "Date : 01:01.2020", rule]
    lines += ["  Result file : ./elsewhere.dat", rule, "   Scans    Channels    Time [sec]      Format"]
    duration = len(time) * (time[1] - time[0])
    lines += [f"{len(time):11}{len(channels):7}{duration:15.3f}       {'BINARY' if binary else 'ASCII'}", ""]
    lines += ["  Channel   Variable Description", ""]
    lines += [f"{n:6}      {name:31}{unit:11}{text}" for n, (name, unit, _, text) in enumerate(channels, 1)]
    lines.append(rule)
    if binary:
        factors = np.array([float(f"{np.abs(row).max() / 32000 or 1:.5E}") for row in values])
        lines += ["Scale factors:", *(f"  {factor:.5E}" for factor in factors)]
        path.with_suffix(".dat").write_bytes(np.round(values / factors[:, None]).astype("<i2").tobytes())
    else:
        np.savetxt(path.with_suffix(".dat"), values.T, fmt="%13.5E", delimiter="")
    path.write_text("\n".join(lines) + "\n")
    return path


def write_gtsdf(path, time, channels, blocks=3):
    with h5py.File(path, "w") as file:
        file.attrs.update(type="General time series data format", no_blocks=blocks)
        for name, index in (("names", 0), ("units", 1), ("descriptions", 3)):
            file[f"attribute_{name}"] = np.array([channel[index].encode() for channel in channels])
        for number, part in enumerate(np.array_split(np.arange(len(time)), blocks)):
            values, block = matrix(channels)[:, part].T, file.create_group(f"block{number:04}")
            low = np.nanmin(values, axis=0)
            gains = np.maximum(np.nanmax(values, axis=0) - low, 1e-9) / 65534
            block["data"] = np.nan_to_num(np.round((values - low) / gains), nan=65535).astype("<u2")
            block["gains"], block["offsets"] = gains, low
            block.attrs.update(time_start=[time[part[0]]], time_step=[time[1] - time[0]])
    return path


def write_flex(path, time, channels, version=0):
    values, count = matrix(channels), len(channels)
    factors = (np.abs(values).max(axis=1) / 32000).astype("<f4")
    packed = np.round(values / factors[:, None]).astype("<i2")
    head = bytes(8) + b"a test".ljust(60) + bytes(8) + struct.pack(f"<{count + 1}i", count, *range(1, count + 1))
    head += struct.pack("<iiff", 0, version, time[0], time[1] - time[0]) + factors.tobytes()
    path.write_bytes(head + (packed if version == 3 else packed.T).tobytes())
    lines = ["Sensor list", " No   forst  offset  korr. c  Volt    Unit   Navn    Beskrivelse"]
    for number, (name, unit, _, text) in enumerate(channels, 1):
        lines.append(f"{number:3}  1.000   0.000      1.00     0.00 {unit:>7} {name.replace(' ', '_')[:8]:8} {text}")
    (path.parent / "sensor").write_text("\n".join(lines) + "\n")
    return path


def write_bladed_group(path, time, names, units, values, stations=None, binary=True):
    """`values` is (stations, variables, samples)."""
    sizes = [len(names), *([len(stations)] if stations else []), len(time)]
    lines = ["FILE\telsewhere.$01", f"ACCESS\t{'D' if binary else 'S'}", "FORM\tF", "FORMAT\tR*4"]
    lines += [f"NDIMENS\t{len(sizes)}", "DIMENS\t" + "\t".join(map(str, sizes)), "GENLAB\t'A group'"]
    lines += ["VARIAB\t" + " ".join(f"'{name}'" for name in names), "VARUNIT\t" + " ".join(units)]
    if stations:
        lines += ["AXISLAB\t'Distance along blade'", "AXIUNIT\t L", "AXIVAL\t" + " ".join(map(str, stations))]
    lines += ["AXISLAB\t'Time'", "AXIUNIT\tT", f"MIN \t{time[0]:.7E}", f"STEP\t{time[1] - time[0]:.7E}"]
    path.write_text("\n".join(lines) + "\n")
    rows, data = np.transpose(values, (2, 0, 1)).reshape(-1, len(names)), path.with_suffix(f".${path.suffix[2:]}")
    if binary:
        data.write_bytes(rows.astype("<f4").tobytes())
    else:
        np.savetxt(data, rows, fmt="%15.7e")
    return path


def write_bladed(path, time, loads, binary=True, blade=1, axes="Root axes"):
    """The loads at the root, and half of them at 20 m."""
    names = [f"Blade {blade} {name} ({axes})" for name in COMPONENTS]
    return write_bladed_group(path, time, names, ["F"] * 3 + ["FL"] * 3, [loads * 1e3, loads * 500], [0, 20], binary)


# Each writes the root loads of `blade_loads` into a folder, and gives the file to open.
FORMATS = {
    "fast_text": lambda to, t, loads: write_out(to / "run.out", t, fast_channels(loads)),
    **{
        f"fast_binary_id{n}": lambda to, t, loads, n=n: write_outb(to / "run.outb", t, fast_channels(loads), n)
        for n in (1, 2, 3, 4)
    },
    "table": lambda to, t, loads: write_table(to / "run.csv", t, fast_channels(loads)),
    "hawc2_binary": lambda to, t, loads: write_sel(to / "run.sel", t, hawc2_channels(loads)),
    "hawc2_ascii": lambda to, t, loads: write_sel(to / "run.sel", t, hawc2_channels(loads), binary=False),
    "gtsdf": lambda to, t, loads: write_gtsdf(to / "run.hdf5", t, hawc2_channels(loads)),
    "flex": lambda to, t, loads: write_flex(to / "run.int", t, hawc2_channels(loads)),
    "bladed_binary": lambda to, t, loads: write_bladed(to / "run.%41", t, loads),
    "bladed_ascii": lambda to, t, loads: write_bladed(to / "run.%41", t, loads, binary=False),
}


def assert_same_loads(found, loads_in_kilo, tolerance=5e-4):
    """Each component within `tolerance` of its largest value; four-digit text needs 5e-4."""
    expected = 1e3 * loads_in_kilo
    assert found.shape == expected.shape
    assert (np.abs(found - expected).max(axis=-1) <= tolerance * np.abs(expected).max(axis=-1)).all()
