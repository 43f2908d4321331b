"""Changing values in YAML text."""

import copy
from pathlib import Path

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from bladefatigue.common.yamlfile import parse_yaml
from bladefatigue.sizing.yaml_text import rewritten

TEXT = """\
# Größe 🌬
name: "a: b"   # quoted
base: &base
  thickness: &face 4 mm  # the face
  rows: &rows
    0 m: 1  # root
    # between
    9 m: 2
  list:
  - 1
  - 2   # two
  path: !include old.yaml
copy: *base
merged:
  <<: *base
  other: [*face, {a: 1, b: *rows}]
inline: {<<: [*base], thickness: 5 mm}
note: |
  text # no comment
last: 1e-3
"""


def data_of(text):
    def unshared(value):
        if isinstance(value, dict):
            return {key: unshared(item) for key, item in value.items()}
        return [unshared(item) for item in value] if isinstance(value, list) else value

    return unshared(parse_yaml(text, Path("test"))[0])


def places(data, keys=()):
    items = data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ()
    return [place for key, item in items for place in [(*keys, key), *places(item, (*keys, key))]]


def with_value(data, keys, value):
    inner = data = copy.deepcopy(data)
    for key in keys[:-1]:
        inner = inner[key]
    inner[keys[-1]] = value
    return data


def test_only_the_changed_value_is_touched():
    new = rewritten(TEXT, with_value(data_of(TEXT), ["inline", "thickness"], "6.5 mm"))
    assert new == TEXT.replace("5 mm}", "6.5 mm}")
    assert rewritten(TEXT, data_of(TEXT)) == TEXT


def test_an_anchor_stays_where_its_aliases_change_alike():
    wanted = TEXT.replace("4 mm", "7 mm")
    assert rewritten(TEXT, data_of(wanted)) == wanted


def test_comments_stay_with_their_rows_in_a_table_that_grows():
    new = rewritten(TEXT, with_value(data_of(TEXT), ["base", "rows"], {"0 m": 1, "4 m": 3, "9 m": 2}))
    assert "{0 m: 1,  # root\n" in new and "# between" in new


NAMES = st.text("ab 1.#:,'\"{é-", max_size=6)
SCALARS = st.none() | st.booleans() | st.integers(-9, 9) | st.floats(-1e20, 1e20) | NAMES
VALUES = st.recursive(SCALARS, lambda inner: st.lists(inner) | st.dictionaries(NAMES, inner), max_leaves=40)


@pytest.mark.parametrize("keys", [keys for keys in places(data_of(TEXT)) if keys != ("base",)], ids=str)
def test_any_one_value_can_change_and_all_comments_stay(keys):
    for value in ("8 mm", {"steps": {f"{span} m": "1.25 mm" for span in range(30)}}, [0.5, 1e-7, 3]):
        wanted = with_value(data_of(TEXT), keys, value)
        new = rewritten(TEXT, wanted)
        assert new is not None and data_of(new) == wanted
        inside = () if isinstance(value, str) else ("# root", "# between")  # a single value has no inside
        assert all(comment in new for comment in ("# Größe 🌬", "# the face", "# two", *inside))


def test_text_that_cannot_be_changed_in_place_is_told():
    """A mapping is merged into others, and becomes a number."""
    assert rewritten(TEXT, with_value(data_of(TEXT), ["base"], 1)) is None


@given(
    old=st.dictionaries(NAMES, VALUES, min_size=1),
    value=VALUES,
    flow=st.sampled_from([None, True, False]),
    pick=st.randoms(),
)
def test_any_file_reads_as_the_changed_data(old, value, flow, pick):
    text = yaml.safe_dump({"first": old, "second": old}, default_flow_style=flow)
    wanted = with_value(data_of(text), pick.choice(places(data_of(text))), value)
    assert data_of(rewritten(text, wanted)) == wanted
