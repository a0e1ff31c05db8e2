"""Prints OpenDSS's indices for a folder of make_network.py: `opendss_baseline.py DIR`."""

import json
import sys
from pathlib import Path

from opendssdirect import Meters, Text

if __name__ == "__main__":
    script = Path(sys.argv[1], "feeder.dss").resolve()
    for command in (f'redirect "{script}"', "makebuslist", "relcalc restore=no"):
        Text.Command(command)
    Meters.First()
    print(json.dumps({"saifi": Meters.SAIFI(), "saidi_h": Meters.SAIDI()}))
