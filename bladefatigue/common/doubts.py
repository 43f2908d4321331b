"""The kinds of doubt. A doubt is a finding that could make the true life much shorter than the one computed.

A kind's name is the key by which a job accepts it, so it is never renamed. docs/verdict.md lists this table.
"""

DOUBTS = {
    # Time that the load files do not stand for
    "uncovered_time": "No load file stands for much of the design life",
    "stretched_bin": "A wind bin reaches far beyond the wind speed of its files",
    "lost_time": "The load cases' shares leave time unused at some wind speeds",
    "design_life": "The design life is very short",
    "missing_runs": "Runs of a load set are missing or cut short",
    "mixed_runs": "A production load case holds runs that are not production",
    "wind_label": "A file's mean wind is far from the wind speed that chose its bin",
    "unread_column": "A table has a column that is not read and may weight its rows",
    # Loads that cannot be right
    "time_axis": "The time axis does not fit the rotor's speed or a blade's cycles",
    "spike": "A load channel has a spike or a dropout",
    "flat_channel": "A load channel does not change",
    "coarse_packing": "A packed load channel has too few levels",
    "old_beamdyn": "The section loads come from a BeamDyn that wrote them wrongly",
    "zeroed_bending": "A bending moment is taken as zero",
    "zeroed_loads": "Other loads that give much of an assessed stress are taken as zero",
    "load_sign": "A mean load has a sign or size that a producing blade does not have",
    "load_level": "The strain is far from what a blade sees",
    "load_channels": "It is a guess which channels, axes or place the loads have",
    "thinned_loads": "The loads are sampled too coarsely to hold all their cycles",
    "idealised_loads": "The loads come from a rotor file, without turbulence or vibration",
    # The blade
    "listed_stations": "The blade is assessed only at the stations that the job lists",
    "unassessed_span": "A stretch of the blade could not be assessed",
    "blade_file": "The blade file contradicts itself",
    "model_mismatch": "The layup's length, mass or stiffness is far from the load model's",
    "load_mismatch": "The loads do not fit the layup's own mass",
    # Sections
    "layup": "The meshed section differs from the layup as written",
    "mesh": "A finer mesh does not confirm a hot spot",
    "corner_detail": "A corner, whose stress this model cannot predict, falls short of the design life",
    "plane_sections": "Plane sections leave out stress that is assessed",
    "adhesive_axial": "An adhesive is not assessed along the span",
    # Materials
    "material_values": "A strength, stiffness or fatigue value is implausible",
    "library_material": "A material comes from the library, whose values are no design values",
}

NEVER_ACCEPTED = ("zeroed_bending",)  # these stay open whatever a job says
