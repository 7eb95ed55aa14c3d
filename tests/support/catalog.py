"""Stations with many models."""
from support.edid import changed
from support.product import PANELS, golden
from support.service import station_file

TEMPLATE = "B140XTN02.E"


def model_name(number):
    """Names that are in another order than their files."""
    return f"M{number * 7919 % 10007:05}-X"


def write_profiles(directory, count):
    """Writes copies of a shipped profile, each with a name, a part and an EDID of its own."""
    text = (PANELS / f"{TEMPLATE}.conf").read_text()
    edid = golden(f"{TEMPLATE}_0A")
    directory.mkdir()
    for number in range(count):
        own = changed(edid, {10: number.to_bytes(2, "little")})
        (directory / f"{number}.hex").write_text(own.hex(" "))
        (directory / f"{number}.conf").write_text(
            text.replace(f'"{TEMPLATE}"', f'"{model_name(number)}"')
            .replace(f"{TEMPLATE}_0A.hex", f"{number}.hex")
            + f'customer_parts = ["P{number:04}"];\n')


def station_with_profiles(directory, count):
    write_profiles(directory / "panels", count)
    (directory / "station.conf").write_text(station_file('profiles = ["panels"];'))
    return directory / "station.conf"
