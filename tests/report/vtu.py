import base64
from xml.etree import ElementTree

import numpy as np


def read_vtu(path):
    arrays = {}
    for array in ElementTree.parse(path).iter("DataArray"):
        data = base64.b64decode(array.text)
        assert int.from_bytes(data[:8], "little") == len(data) - 8
        arrays[array.get("Name")] = np.frombuffer(data, array.get("type").lower(), offset=8)
    return arrays
