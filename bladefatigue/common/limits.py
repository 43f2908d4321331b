"""The sizes past which input is refused before anything is allocated. docs/job-file.md lists them."""

YAML_BYTES = 20_000_000
YAML_DEPTH = 50
YAML_VALUES = 2_000_000  # after aliases are expanded
TEXT_BYTES = 200_000_000  # airfoils, meshes and tables other than loads
MESH_ELEMENTS = 200_000
RECORD_SAMPLES = 100_000_000
RECORD_CHANNELS = 100_000
RECORD_VALUES = 1_000_000_000  # samples times the channels read at once
LOAD_TEXT_BYTES = 4_000_000_000
