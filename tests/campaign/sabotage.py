"""Breaks copies of the product on purpose, to show that the judge and the soak can object."""
import json
import os
import shutil
import subprocess
import sys
from collections import Counter, namedtuple

from campaign.judge import BROKEN_SEQUENCE, FALSE_PASS, LEFT_ON, LOST_RESULT, WRONG_FAIL
from support.kernel import call
from support.product import ROOT

GROWTH = "growth"
SOAK_CYCLES = 4000

Sabotage = namedtuple("Sabotage", "offence file old new")

SABOTAGES = {
    "upper-limits-ignored": Sabotage(
        FALSE_PASS, "daemon/result/record.c", "if (standing == STANDING_WITHIN)",
        "if (standing == STANDING_WITHIN || standing == STANDING_HIGH)"),
    "aborted-counts-as-pass": Sabotage(
        FALSE_PASS, "daemon/result/record.c",
        "record_is_rejected(record) ? &record->first_trouble : &passed",
        "record_is_rejected(record) && record->first_trouble.verdict != VERDICT_ABORTED"
        " ? &record->first_trouble : &passed"),
    "new-keeper-skips-waits": Sabotage(
        BROKEN_SEQUENCE, "daemon/fixture/power-memory.c",
        "memcpy(sequencer->plan.down_us, memory.down_us, sizeof(memory.down_us));", ""),
    "keeper-leaves-with-daemon": Sabotage(
        LEFT_ON, "daemon/fixture/keeper-main.c",
        "if (keeper->leaving && keeper->status.sequencer.level == LEVEL_OFF)",
        "if (keeper->leaving)"),
    "cut-tests-forgotten": Sabotage(
        LOST_RESULT, "daemon/store/store.c", "SELECT record FROM running WHERE fixture = ?",
        "SELECT record FROM running WHERE 0 AND fixture = ?"),
    "delivery-never-retried": Sabotage(
        LOST_RESULT, "daemon/mes/delivery.c", "return stall(delivery, &reason);",
        "receipt = RECEIPT_TAKEN;"),
    "instruments-blame-panel": Sabotage(
        WRONG_FAIL, "daemon/station/cycle.c", 'step, VERDICT_ERROR, code, "%s", err->text',
        'step, VERDICT_FAIL, code, "%s", err->text'),
    "steps-never-freed": Sabotage(GROWTH, "daemon/result/record.c", "free(record->steps);", ""),
}


def build(source):
    call("make", "-s", f"-j{os.cpu_count()}", "all", "tests/campaign/wall-clock.la",
         cwd=source / "build")


def copy_source(source):
    shutil.copytree(ROOT, source, ignore=lambda directory, names: [
        name for name in names
        if directory == str(ROOT) and name.startswith((".git", "build", "autom4te"))])
    (source / "build").mkdir()
    call("autoreconf", "--install", cwd=source)
    call("../configure", "--quiet", "CFLAGS=-O1", cwd=source / "build")


def objections(source, evidence, soaks, cycles, seed):
    """Runs the usual mix of faults, or a soak, and counts the findings by offence."""
    done = subprocess.run(
        [ROOT / "tests/campaign/run", "soak" if soaks else "faults", "--json", "--keep", evidence,
         "--seed", str(seed), "--cycles", str(SOAK_CYCLES if soaks else cycles)],
        env={**os.environ, "PANELTEST_BUILD": str(source / "build")},
        capture_output=True, text=True)
    assert done.stdout, done.stderr
    return Counter(GROWTH if soaks else each["offence"]
                   for each in json.loads(done.stdout)["findings"])


def sabotage(directory, names, cycles, seed):
    source, found, findings = directory / "source", {}, []
    copy_source(source)
    build(source)
    for soaks in sorted({SABOTAGES[name].offence == GROWTH for name in names}):
        name = "untouched-soak" if soaks else "untouched"
        print(name, file=sys.stderr)
        found[name] = objections(source, directory / name, soaks, cycles, seed)
        findings += [f"{name}: {offence} without any sabotage" for offence in found[name]]
    for name in names:
        print(name, file=sys.stderr)
        offence, file, old, new = SABOTAGES[name]
        sound = (source / file).read_text()
        assert sound.count(old) == 1, f"{name} no longer fits {file}"
        (source / file).write_text(sound.replace(old, new))
        build(source)
        (source / file).write_text(sound)
        found[name] = objections(source, directory / name, offence == GROWTH, cycles, seed)
        if not found[name][offence]:
            findings.append(f"{name}: no {offence} was found")
    return dict(objections=found, findings=findings)
