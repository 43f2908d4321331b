"""The blade loads that a file's channel names and descriptions give away."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from bladefatigue.loads.frames import HAWC2_AXES
from bladefatigue.loads.point import COMPONENTS, Frame, Kind
from bladefatigue.loads.source import Channel


@dataclass(frozen=True)
class Family:
    """Channels that share their axes."""

    source: str
    frame: Frame | None  # None: the file gives no hint
    pattern: str = ""  # a channel's name, from load (F or M), axis, blade and number
    unknown: str = ""  # why the job must state the frame
    caveat: str = ""  # what is assumed in using these channels
    root_fixed: bool = False  # the axes do not follow the blade's deflection

    @property
    def turns_either_way(self) -> bool:
        """Whether the code that wrote the channels can model an anticlockwise rotor."""
        return self.source.startswith(("HAWC2", "Bladed"))

    @property
    def about_quarter_chord(self) -> bool:
        """Bladed's manual, "Blade Loads Outputs at Aerodynamic Axes System", puts the origin of these axes there."""
        return self.source.startswith("Bladed aerodynamic")


@dataclass(frozen=True)
class Entry:
    """One recognised channel. `sign` times its values is `component`, with our axes' names."""

    family: Family
    kind: Kind
    number: float
    blade: int
    component: int
    sign: int
    column: int
    body: str = ""  # HAWC2 only: the body's name with # for the blade's number; empty for blade1, blade2, ...
    label: str = ""  # HAWC2 only: the comment that the modeller wrote


_ROOT_PITCHED = Family("ElastoDyn", "pitched", "Root{load}{axis}b{blade}")
_ROOT_CONED = Family("ElastoDyn", "coned", "Root{load}{axis}c{blade}")
_NODE_TWISTED = Family("ElastoDyn", "twisted", "B{blade}N{number:03}{load}L{axis}")
_NODE_PITCHED = Family("ElastoDyn", "pitched", "B{blade}N{number:03}{load}L{axis}NT")
_GAUGE = Family("ElastoDyn", "twisted", "Spn{number}{load}L{axis}b{blade}")
_BEAM_ROOT = Family("BeamDyn", "pitched", "B{blade}Root{load}{axis}r")
_BEAM_GAUGE = Family("BeamDyn", "twisted", "B{blade}N{number}{load}{axis}l")
_BEAM_LOCAL = Family("BeamDyn", "twisted", "B{blade}N{number:03}_{load}{axis}L")
_BEAM_FIXED = Family("BeamDyn", "pitched", "B{blade}N{number:03}_{load}{axis}r", root_fixed=True)

_PARTS = {"L": "(?P<load>[fm])", "A": "(?P<axis>[xyz])", "K": "(?P<blade>[1-9])", "G": "(?P<number>[1-9])"}
_PARTS["N"] = "(?P<number>[0-9]{3})"
_FAST: tuple[tuple[str, Kind, Family], ...] = (
    ("root{L}{A}b{K}", "root", _ROOT_PITCHED),
    ("root{L}{A}c{K}", "root", _ROOT_CONED),
    ("root(?P<load>m)(?P<axis>edg|flp){K}", "root", _ROOT_PITCHED),
    ("root(?P<load>m)(?P<axis>ip|oop){K}", "root", _ROOT_CONED),
    ("spn{G}{L}l{A}b{K}", "gauge", _GAUGE),
    ("b{K}n{N}{L}l?{A}", "node", _NODE_TWISTED),
    ("b{K}n{N}{L}l{A}nt?", "node", _NODE_PITCHED),  # an uncompressed .outb cuts the name's last letter
    ("b{K}n{N}{L}{A}l", "node", _NODE_PITCHED),
    ("b{K}root{L}{A}r", "root", _BEAM_ROOT),
    ("b{K}n{G}{L}{A}l", "gauge", _BEAM_GAUGE),
    ("b{K}n{N}_{L}{A}l", "node", _BEAM_LOCAL),
    ("b{K}n{N}_{L}{A}[rb]", "node", _BEAM_FIXED),  # _Mxb is another name for _Mxr
)
FAST_PREFIX = "(?P<rotor>r1)?(?P<minus>[-_m])?"  # the first of several rotors, and a channel stored negated
_FAST_NAMES = [(re.compile(FAST_PREFIX + name.format(**_PARTS), re.I), kind, family) for name, kind, family in _FAST]
_ALIASES = {"edg": "x", "flp": "y", "ip": "x", "oop": "y"}

UNKNOWN_SIGN = "HAWC2's sign factor for loads by position is not in the file; +1 is taken"
_HAWC2 = re.compile(
    r"(?:Force|Moment)(?:_intp)?\s*(?P<load>[FM])(?P<axis>[xyz])\s+Mbdy:\s*(?P<body>\S+)\s+"
    r"(?:nodenr:\s*(?P<node>[0-9]{1,6})|s=\s*(?P<position>[0-9]{1,6}\.?[0-9]*)\s*\[m\]\s+s/S=\s*\S+)"
    r"\s+coo:\s*(?P<axes>\S+)\s*(?P<label>.*)",
    re.I,
)
_BLADED = re.compile(
    r"Blade (?P<blade>[1-9]) (?P<load>[FM])(?P<axis>[xyz]) \((?P<axes>.+)\), "
    r".*Distance along blade (?P<position>[0-9]+\.?[0-9]*) m",
    re.I,
)


def _component(load: str, axis: str) -> int:
    return COMPONENTS.index(load.upper() + axis.lower())


def _fast(channel: Channel, column: int) -> Entry | None:
    for name, kind, family in _FAST_NAMES:
        if (found := name.fullmatch(channel.name)) and not channel.unit.endswith("/m"):  # AeroDyn's loads per length
            if found["rotor"]:
                family = replace(family, caveat="the file holds several rotors, and the first is taken")
            axis = _ALIASES.get(found["axis"].lower(), found["axis"])
            number, sign = int(found.groupdict().get("number", 0)), -1 if found["minus"] else 1
            return Entry(family, kind, number, int(found["blade"]), _component(found["load"], axis), sign, column)
    return None


def body_pattern(name: str) -> tuple[str, int]:
    """A HAWC2 body's name with # for its first number, and that number. The usual name of a blade is empty."""
    digits = re.search("[0-9]{1,3}", name)
    pattern = re.sub("[0-9]{1,3}", "#", name.lower(), count=1)
    return "" if pattern in ("blade#", "blade_#", "blade") else pattern, int(digits[0]) if digits else 1


def _hawc2_family(body: tuple[str, int], axes: str) -> Family | None:
    source = f"HAWC2 coo: {axes.rstrip('0123456789')}"
    if axes.lower().startswith("local"):
        return Family(source, "twisted", unknown="the file does not say by what angle HAWC2's local axes are twisted")
    if body_pattern(axes) == ("", body[1]):
        return Family(source, "pitched", root_fixed=True)
    if body_pattern(axes) == ("hub#", body[1]):
        return Family(source, "coned", root_fixed=True)
    if body_pattern(axes) == body:
        return Family(source, None, unknown=f"the file does not say how the body '{axes}' is turned", root_fixed=True)
    return None  # the ground's, the shaft's or another blade's axes


def _hawc2(channel: Channel, column: int) -> Entry | None:
    if not (found := _HAWC2.match(channel.description or channel.name)):
        return None
    body, blade = body_pattern(found["body"])
    if not (family := _hawc2_family((body, blade), found["axes"])):
        return None
    if found["position"]:
        family = replace(family, caveat=UNKNOWN_SIGN)
    axis, sign = HAWC2_AXES[found["axis"].lower()]
    kind: Kind = "node" if found["node"] else "position"
    number = float(found["node"] or found["position"])
    return Entry(family, kind, number, blade, _component(found["load"], axis), sign, column, body, found["label"])


def _bladed(channel: Channel, column: int) -> Entry | None:
    if not (found := _BLADED.match(channel.description or channel.name)):
        return None
    source, pattern = f"Bladed {found['axes'].lower()}", f"Blade {{blade}} {{load}}{{axis}} ({found['axes']})"
    pattern = pattern if re.fullmatch(r"[\w ]+", found["axes"]) else ""
    if found["axes"].lower() == "root axes":
        family = Family(source, "pitched", pattern, root_fixed=True)
    else:
        family = Family(source, None, pattern, unknown="the file does not say how these axes are turned")
    component = _component(found["load"], found["axis"])
    return Entry(family, "position", float(found["position"]), int(found["blade"]), component, 1, column)


def _at_root(entries: Sequence[Entry]) -> Iterator[Entry]:
    """Nodes and positions that lie at the root, as root loads."""
    hub_end = max((entry.number for entry in entries if entry.body == "hub#" and entry.kind == "node"), default=0)
    for entry in entries:
        first_node = entry.kind == "node" and entry.number == 1 and entry.family.source != "ElastoDyn"
        if entry.body == "hub#":
            if entry.kind == "node" and entry.number == hub_end > 1 and not entry.family.unknown:
                caveat = f"node {hub_end:g} of the hub body is taken to be the blade root"
                yield replace(entry, kind="root", number=0, body="", family=replace(entry.family, caveat=caveat))
        elif first_node or (entry.kind == "position" and entry.number == 0):
            yield replace(entry, kind="root", number=0)


def catalogue(channels: Sequence[Channel]) -> list[Entry]:
    """Every channel that is recognised as a load on a blade's section."""
    found = (_hawc2(c, column) or _bladed(c, column) or _fast(c, column) for column, c in enumerate(channels))
    entries = [entry for entry in found if entry]
    return [*entries, *_at_root(entries)]
