"""Invented MDS records: a home's residents over two years, as submission XML or a table."""

import csv
import random
from datetime import date, timedelta

ACTIVITIES = [*(f"GG0130{x}" for x in "ABC"), *(f"GG0170{x}" for x in "ABCDEFIJ")]
CHANCES = {"I2300": 0.03, "H0100A": 0.02, "J1900C": 0.01, "N0415A1": 0.06, "M0300B1": 0.04}
NO = ["B0100", "J1400", "O0110K1B", "I1550", "I1650", "I6000", "H0400", "M0300B2"]
NO += ["I5350", "I5250", "A0310E", *(f"M0300{stage}{n}" for stage in "CDEFG" for n in "12")]


def resident(number, ccn, rng):
    """Every third stays for good, and the others for some weeks under Part A."""
    stays = number % 3 == 0
    entered = date(2024, 1, 1) + timedelta(rng.randrange(500 if stays else 780))
    who = {"A0100B": ccn, "A0500A": "Invented", "A0500C": f"Resident{number}", "A0900": "19400315"}
    who |= {"A0600A": f"{900_000_000 + number}", "A1600": f"{entered:%Y%m%d}", "A0310B": "99"}
    who |= {"A0310A": "99", "A0310F": "99", "A0310H": "0", "A2400B": "^" if stays else who["A1600"]}

    def assessed(days, column, **items):
        day = f"{entered + timedelta(days):%Y%m%d}"
        levels = {item + column: f"0{rng.choice([3] + [4] * 9)}" for item in ACTIVITIES}
        found = {item: str(int(rng.random() < chance)) for item, chance in CHANCES.items()}
        dates = {"A2000": day, "A2400C": day} if column == "3" else {}
        return who | {"A2300": day} | dates | dict.fromkeys(NO, "0") | found | levels | items

    yield who | {"A0310F": "01", "A1700": "1"}
    yield assessed(5, "1", A0310A="01", A0310B="99" if stays else "01", I0020="13")
    if not stays:
        yield assessed(rng.randrange(10, 40), "3", A0310F="10", A0310H="1", A0310G="1", A2105="01")
    for days in range(95, (date(2026, 3, 31) - entered).days if stays else 0, 90):
        yield assessed(days, "5", A0310A="02")


def home(ccn, residents):
    rng = random.Random(ccn)
    return [record for number in range(residents) for record in resident(number, ccn, rng)]


def as_xml(record):
    items = "".join(f"<{item}>{value}</{item}>" for item, value in record.items())
    return f'<?xml version="1.0"?><ASSESSMENT>{items}</ASSESSMENT>'


def write_table(path, records):
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(k for r in records for k in r)))
        writer.writeheader()
        writer.writerows(records)
    return path
