"""The compiled code: its cache, and the forms that it takes on other processors."""

import os
import platform
import subprocess
import sys
import textwrap

import pytest

from bladefatigue.counting import compiler

FAST_AGAINST_PLAIN = """
    import numpy as np
    from bladefatigue import rainflow
    from bladefatigue.counting import fast
    from bladefatigue.fatigue.kernel import record
    from tests.counting.signals import listed
    from tests.fatigue.test_kernel import CRITERIA, assert_equals_plain, ring

    random = np.random.default_rng(0)
    loads = random.integers(-9, 10, (6, 3001)).cumsum(axis=1) * 8.0
    assert listed(rainflow(loads[0])) == listed(rainflow(loads[0], indices=True))
    for criterion in CRITERIA.values():
        assert_equals_plain(ring(5, random), loads, criterion)
        assert_equals_plain(ring(5, random) * [0, 0, 1, 1, 1, 0], loads, criterion)
    print(sum(len(compiled.stats.cache_misses) for compiled in (fast._count, record._count_record)))
"""


def python(code, folder, **environment):
    done = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(code)],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_a_second_run_compiles_nothing(repository):
    python(FAST_AGAINST_PLAIN, repository)
    assert python(FAST_AGAINST_PLAIN, repository) == "0"


def has_avx2():
    import llvmlite.binding as llvm

    return platform.machine() in ("x86_64", "AMD64") and llvm.get_host_cpu_features().get("avx2")


@pytest.mark.parametrize(("name", "features"), [("haswell", "+avx2,+fma,+bmi2,+popcnt"), ("generic", "")])
def test_other_processors(repository, name, features):
    """`generic` takes the portable form of each vector operation, which is the one that ARM gets."""
    if features and not has_avx2():
        pytest.skip("needs a processor with AVX2")
    assert python(FAST_AGAINST_PLAIN, repository, NUMBA_CPU_NAME=name, NUMBA_CPU_FEATURES=features).isdigit()


def write_package(folder, value):
    (folder / "inner.py").write_text(
        f"from {compiler.__name__} import stage\n@stage\ndef value():\n    return {value}\n"
    )
    if not (folder / "outer.py").exists():
        imports = f"from {compiler.__name__} import entry_point\nfrom inner import value\n"
        (folder / "outer.py").write_text(f"{imports}@entry_point\ndef answer():\n    return value()\n")


def test_a_change_in_another_file_is_compiled_anew(tmp_path):
    for value in (1, 22):
        write_package(tmp_path, value)
        assert python("import outer; print(outer.answer())", tmp_path) == str(value)


def test_it_runs_where_no_cache_can_be_written(tmp_path):
    write_package(tmp_path, 1)
    blocked = tmp_path / "__pycache__"
    blocked.write_text("A file in the way stops even the superuser.")
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    assert python("import outer; print(outer.answer())", tmp_path, **homes) == "1"


def test_it_runs_with_a_full_cache_and_leaves_nothing_that_breaks_the_next_run(tmp_path):
    pytest.importorskip("resource")
    write_package(tmp_path, 7)
    limited = """
        import outer, resource
        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))  # room for the index, but not for the code
        print(outer.answer())
    """
    cache = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    assert python(limited, tmp_path, **cache) == "7"
    assert [path.suffix for path in (tmp_path / "cache").glob("*/*")] == [".nbi"]
    assert python("import outer; print(outer.answer())", tmp_path, **cache) == "7"


def test_a_damaged_cache_is_compiled_anew(tmp_path):
    write_package(tmp_path, 7)
    code, cache = "import outer; print(outer.answer(), len(outer.answer.stats.cache_hits))", tmp_path / "cache"
    assert python(code, tmp_path, NUMBA_CACHE_DIR=str(cache)) == "7 0"
    for pattern, damaged in (
        ("*/*.nbc", lambda data: data[:1000] + bytes(500) + data[1500:]),
        ("*/*.nbi", lambda data: data[:60]),
    ):
        (path,) = cache.glob(pattern)
        path.write_bytes(damaged(path.read_bytes()))
        assert python(code, tmp_path, NUMBA_CACHE_DIR=str(cache)) == "7 0"
    assert python(code, tmp_path, NUMBA_CACHE_DIR=str(cache)) == "7 1"
