"""The main input file of FAST 8 and OpenFAST, which says whether ElastoDyn or BeamDyn models the blades."""

from dataclasses import replace
from pathlib import Path

from bladefatigue.common.errors import doubt
from bladefatigue.common.inputs import is_there
from bladefatigue.loads.models.beamdyn import read_beamdyn
from bladefatigue.loads.models.blade_model import BladeModel
from bladefatigue.loads.models.elastodyn import read_elastodyn, with_rotor
from bladefatigue.loads.models.fast_input import FastInput

_BEAMDYN, _RIGID_ROTOR = 2, 3  # values of CompElast


def _blade(file: FastInput) -> BladeModel:
    module = file.whole("CompElast", 1, _RIGID_ROTOR) if "CompElast" in file else 1
    if module == _RIGID_ROTOR:
        raise file.error("CompElast is 3, a rigid rotor that gives no blade loads. Simulate with CompElast 1 or 2.")
    if module != _BEAMDYN:
        return read_elastodyn(file.needed_file("EDFile", "the places of the outputs"))
    model = read_beamdyn(file.needed_file("BDBldFile(1)", "the places of the outputs"))
    rotor_path = file.file("EDFile")
    if not is_there(rotor_path):
        return model
    return replace(with_rotor(model, FastInput(rotor_path)), files=(*model.files, rotor_path))


def read_openfast(path: Path) -> BladeModel:
    """Of several rotors, the first is read."""
    file = FastInput(path)
    if "EDFile" not in file and "TipRad" in file:
        raise file.error(
            "this is a model for FAST 7 or older, which is not read. List the spans of its gauges under "
            "`load_outputs: {gauges: [...]}`."
        )
    model = _blade(file)
    notes = model.notes
    if "MirrorRotor" in file and file.word("MirrorRotor").lower().lstrip(".").startswith("t"):
        text = (
            f"{path}: MirrorRotor is on, and which signs OpenFAST then gives its load channels is not known here. "
            "Check that the edgewise loads have those of the section frame; if not, set `rotation` in `load_outputs`."
        )
        notes += (doubt("load_channels", text),)
    return replace(model, files=(path, *model.files), output_start=file.optional("TStart"), notes=notes)
