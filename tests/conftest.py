"""Fixtures for all Python tests, and the closing line that tests/run adds up."""
import pytest

from support.service import Service


@pytest.fixture
def service(tmp_path):
    """Starts services on simulated fixtures, and stops them when the test ends."""
    started = []

    def start(*args, **kwargs):
        started.append(Service(tmp_path, *args, **kwargs))
        return started[-1].start()

    yield start
    for each in started:
        each.stop()


def pytest_terminal_summary(terminalreporter, config):
    def count(*kinds):
        return sum(len(terminalreporter.stats.get(kind, [])) for kind in kinds)

    part = "heavy" if any("heavy" in arg for arg in config.args) else "system"
    terminalreporter.write_line(f"{part}: {count('passed')} passed, "
                                f"{count('failed', 'error')} failed, {count('skipped')} skipped")
