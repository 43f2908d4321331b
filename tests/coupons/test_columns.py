"""Coupon tables as laboratories keep them."""

import json

import pandas as pd
import pytest

from tests.coupons.test_fit import SIMPLE

WITH_RUNOUT = SIMPLE + "-1,190,-190,1e5,yes\n"


@pytest.fixture
def fitted(cli, tmp_path):
    def call(text=None, name="coupons.csv"):
        if text is not None:
            (tmp_path / name).write_text(text, encoding="utf-8")
        outcome = cli("fit", tmp_path / name, "--json")
        assert outcome.status == 0, outcome.err
        return json.loads(outcome.out)["laminates"], outcome.err

    return call


def test_the_case_runout_column(cli, shared):
    for name in ("coupons.csv", "good.csv"):
        (found,) = json.loads(cli("fit", shared / "cases/runout_column" / name, "--json").out)["laminates"]
        assert found["curves"][0]["A_characteristic"] == pytest.approx(841e6, abs=0.6e6)


@pytest.mark.parametrize("heading", ["Run out?", "Run-out (y/n)", "RUNOUTS", "censored", "Ran out"])
def test_names_of_the_column_of_runouts(fitted, heading):
    assert fitted(WITH_RUNOUT.replace("runout", heading)) == fitted(WITH_RUNOUT)


def test_a_column_of_failures_is_the_reverse(fitted):
    reverse = WITH_RUNOUT.replace("runout", "Failed?").replace("yes", "N").replace(",no", ",Y")
    assert fitted(reverse) == fitted(WITH_RUNOUT)


def test_columns_that_are_not_read_are_named_and_so_are_runouts_in_them(fitted):
    _, warnings = fitted(WITH_RUNOUT.replace("runout", "Remarks").replace("yes", "did not fail"))
    assert "not used: Remarks" in warnings and "'Remarks' seems to mark run-outs" in warnings


def test_a_row_of_units_remarks_and_dashes(fitted):
    header, body = WITH_RUNOUT.replace(",,", ",--,").split("\n", 1)
    text = header.replace(" [MPa]", "") + "\n-,MPa,MPa,-,-\n" + body + "Tested at 5 Hz,,,,\n"
    assert fitted(text) == fitted(WITH_RUNOUT)


def test_a_workbook(fitted, tmp_path):
    expected = fitted(WITH_RUNOUT)
    pd.read_csv(tmp_path / "coupons.csv").to_excel(tmp_path / "coupons.xlsx", index=False, startrow=2)
    (found,), _ = fitted(name="coupons.xlsx")
    assert found["block"] == expected[0][0]["block"]


def test_the_plot_never_replaces_the_table(cli, tmp_path):
    (tmp_path / "coupons.svg").write_text(SIMPLE)
    assert cli("fit", tmp_path / "coupons.svg", "--plot", tmp_path / "coupons.svg").status == 2
    assert (tmp_path / "coupons.svg").read_text() == SIMPLE
