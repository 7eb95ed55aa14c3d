"""The GPIO chip with named lines and the PWM chip of vm/devices.asl."""
import itertools
import re

from support.kernel import call
from support.product import ROOT

MODULES = ["gpio-amdpt", "pwm-lpss-platform"]
PWM_CHIP = "/sys/class/pwm/pwmchip0"
TRACING = "/sys/kernel/tracing"


def qemu_arguments(directory):
    call("iasl", "-p", directory / "devices", ROOT / "tests/vm/devices.asl")
    return ["-acpitable", f"file={directory}/devices.aml"]


def start_trace(vm):
    vm.run(f"cd {TRACING}; [ -e trace ] || mount -t tracefs tracefs .; cd {TRACING}; echo >trace\n"
           "echo pwm:pwm_apply gpio:gpio_value >set_event")


def pwm_states(vm):
    """Each new (period in ns, duty in ns) of an enabled channel since start_trace()."""
    found = re.findall(r"period=(\d+) duty_cycle=(\d+) polarity=0 enabled=1",
                       vm.path(f"{TRACING}/trace").read_text())
    return [(int(period), int(duty)) for (period, duty), _ in itertools.groupby(found)]


def named_line_levels(vm, offset):
    """Each new level of a line of the named chip since start_trace()."""
    base = int(vm.run("cat /sys/devices/platform/AMDF030:00/gpio/gpiochip*/base").stdout)
    found = re.findall(rf"gpio_value: {base + offset} set (\d)",
                       vm.path(f"{TRACING}/trace").read_text())
    return [int(level) for level, _ in itertools.groupby(found)]
