"""The release on Debian 13, with libgpiod 2 and libconfig 1.7. test_kernel.py boots this build."""
import re

import pytest

from support.dist import JOBS, debian13

pytestmark = pytest.mark.xdist_group("debian13")


def test_it_is_built_with_the_newer_libraries():
    needed = debian13().run_as_user("ldd paneltestd paneltest-keeper")
    assert "libgpiod.so.3" in needed and "libconfig.so.11" in needed


def test_make_check_passes_for_a_user_who_is_not_root():
    printed = debian13().run_as_user(f"make -s {JOBS} check")
    for part in ("unit", "system"):
        assert re.search(rf"^{part}: [1-9]\d* passed, 0 failed", printed, re.M), printed
