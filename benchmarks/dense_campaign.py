"""The campaign at the size of a certification: about 90,000 points. It takes ten minutes or more."""

from benchmarks import campaign


def main() -> None:
    campaign.main(dense=True, rounds=1)
