"""What goes on the bench: good panels, bad ones, and good ones on a fixture that is out of true."""
from collections import namedtuple

from support.product import golden

MODELS = {"lvds": ("B141EW04 V6", "H/W:0A"), "edp": ("B140XTN02.E", "H/W:0A")}

HARMLESS = {"lvds": ["edid-flaky", "lamp-slow"], "edp": ["edid-flaky"]}
OF_ANY_PANEL = ["no-panel", "edid-blank", "edid-bitflip", "edid-unstable", "wrong-edid",
                "inrush-high", "idd-high", "idd-open", "short", "backlight-open"]
DEFECTS = {"lvds": OF_ANY_PANEL,
           "edp": OF_ANY_PANEL + ["no-hpd", "link-lanes", "link-slow", "no-dimming"]}
OF_THE_FIXTURE = ["slow-rise", "slow-fall", "vdd-low", "ripple-high"]


class Panel(namedtuple("Panel", "serial interface flaw")):
    @property
    def is_bad(self):
        return self.flaw in DEFECTS[self.interface]

    @property
    def may_pass(self):
        return not self.is_bad and self.flaw not in OF_THE_FIXTURE

    @property
    def bench_fault(self):
        return "none" if self.flaw == "wrong-edid" else self.flaw

    def scan(self, **more):
        if self.flaw == "wrong-edid":
            more["sim_edid"] = golden("B141EW04-V6_1A").hex()
        return dict(command="scan", scans=[*MODELS[self.interface], self.serial], **more)


def draw_panel(chance, number):
    interface = chance.choice(list(MODELS))
    [flaws] = chance.choices([["none"], HARMLESS[interface], DEFECTS[interface], OF_THE_FIXTURE],
                             [55, 10, 30, 5])
    return Panel(f"7Q2K{number:012}-ZS0106", interface, chance.choice(flaws))
