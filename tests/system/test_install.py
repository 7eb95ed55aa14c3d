"""What `make install` gives: programs that work anywhere, man pages and completion."""
import os
import re
import subprocess

import pytest

from support.product import BUILD, ROOT, ctl


def commands():
    return re.findall(r"^  ([a-z-]+(?: [a-z-]+)?)  *[A-Z]", ctl("--help").stdout, re.M)


def options(usage):
    return set(re.findall(r"^  (?:-\w, )?(--[a-z-]+)", usage, re.M))


def daemon_options():
    return options(subprocess.check_output([BUILD / "paneltestd", "--help"], text=True))


def page(name):
    return (BUILD / "man" / name).read_text().replace("\\-", "-")


def complete(*words, cwd=None):
    script = ('. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); "_${1##*/}" "$1"\n'
              'printf "%s\\n" "${COMPREPLY[@]}"')
    return set(subprocess.check_output(
        ["bash", "-c", script, ROOT / "units/completion.bash", BUILD / words[0], *words[1:]],
        text=True, cwd=cwd).splitlines()) - {""}


def test_the_installed_demo_runs_far_from_the_checkout(tmp_path):
    alone = {key: value for key, value in os.environ.items() if not key.startswith("MAKE")}
    stage = tmp_path / "stage"
    subprocess.run(["make", "-s", "-C", BUILD, "install", f"DESTDIR={stage}"], env=alone,
                   check=True, capture_output=True)
    programs = next(stage.rename(tmp_path / "moved here").rglob("paneltestd.8")).parents[3] / "bin"
    printed = subprocess.check_output([programs / "paneltest-demo", "--once"], cwd="/", text=True)
    assert "PASS" in printed and "FAIL" in printed

    (programs.parent / "share/paneltest/panels/B141EW04-V6.conf").unlink()
    done = subprocess.run([programs / "paneltestctl", "run", "--sim", "B141EW04 V6", "0A12G",
                           "TW0RU2077209077D0412"], capture_output=True)
    assert done.returncode == 2, "it used profiles other than its own"


def test_the_package_asks_for_all_that_the_build_and_the_tests_need():
    lists = "".join((ROOT / "packages" / name).read_text() for name in ("build", "check"))
    brought_by_debhelper = {"autoconf", "automake", "libtool", "make", "gcc", "libc6-dev"}
    asked = re.findall(r"^ ([\w.+-]+).*,$", (ROOT / "debian/control").read_text(), re.M)
    assert set(re.sub("#.*", "", lists).split()) - brought_by_debhelper <= set(asked)


def test_the_man_pages_have_every_command_and_option():
    sections = dict(re.findall(r'^\.SS "(.*?)"\n(.*?)(?=^\.S[SH])', page("paneltestctl.1"),
                               re.M | re.S))
    assert {"run", "edid read"} < set(sections) and list(sections) == commands()
    for command, text in sections.items():
        for option in options(ctl(*command.split(), "--help").stdout):
            assert re.search(rf"^\\fB(-\w, )?{option}[ \\]", text, re.M), (command, option)
    assert "--config" in daemon_options()
    assert not [option for option in daemon_options() if option not in page("paneltestd.8")]


def test_completion_offers_every_command_and_option():
    assert complete("paneltestctl", "") >= {command.split()[0] for command in commands()}
    for command in commands():
        words = command.split()
        assert words[-1] in complete("paneltestctl", *words[:-1], words[-1][:2])
        assert complete("paneltestctl", *words, "--") == options(
            ctl(*words, "--help").stdout) | {"--help"}
    assert complete("paneltestd", "--") == daemon_options() | {"--help"}


@pytest.mark.parametrize("option, offered", [
    ("--config", {"a file", "a folder"}), ("-c", {"a file", "a folder"}),
    ("--state", {"a folder"}), ("--fixture", set())])
def test_completion_knows_what_an_option_takes(tmp_path, option, offered):
    (tmp_path / "a file").touch()
    (tmp_path / "a folder").mkdir()
    assert complete("paneltestctl", "abort", option, "a", cwd=tmp_path) == offered
