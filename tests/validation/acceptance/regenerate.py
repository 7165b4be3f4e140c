"""Solves the family in OpenSees and stores the expected values. From the top of the checkout:

python -m tests.validation.acceptance.regenerate [NAME...]               ten minutes for all
python -m tests.validation.acceptance.regenerate [NAME...] --export DIR  only writes the IFC files to DIR
"""

import argparse
import json
from pathlib import Path

from samples.generator.dialects import DIALECTS

from .family import EXPECTED, FAMILY, FLOOR_LOAD, POINT, PUSH, export
from .reference.solve import expected_values


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", default=list(FAMILY))
    parser.add_argument("--export", type=Path, metavar="DIR")
    arguments = parser.parse_args()
    for name in arguments.names:
        if arguments.export:
            for label, dialect in DIALECTS.items():
                model, _, values = export(name, dialect, arguments.export / f"{name}-{label}")
                _write(values, model.with_suffix(".expected.json"))
        else:
            _write(expected_values(FAMILY[name](), POINT, PUSH, FLOOR_LOAD), EXPECTED / f"{name}.json")
        print(name)


def _write(values, path):
    lines = (f"{json.dumps(key)}: {json.dumps(value, separators=(',', ':'))}" for key, value in values.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
