"""The campaign at the size of a certification: about 100,000 points. It takes a quarter of an hour."""

from benchmarks import campaign


def main() -> None:
    campaign.main(dense=True, rounds=1)
