"""Check a network and compile it into a Python package.

The package is DIR/<name>/, and needs only numpy and numba. Its path is printed.
"""

import argparse
import sys

from netgen.commands._settings import add_set_flag, parse_settings

EXAMPLE = """
netgen build network.yaml
netgen build wg17 -o build --set 'grain_radius=10 angstrom'
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "network", metavar="NETWORK", help="a network file, a shipped name or a built package"
    )
    parser.add_argument("-o", "--output", metavar="DIR", default="generated", help="default: generated")
    add_set_flag(parser, "set one of the network's options")


def run(args: argparse.Namespace) -> int:
    from netgen.build import compile_or_recall, write_package
    from netgen.package import find_network

    build = compile_or_recall(find_network(args.network), parse_settings(args.set))
    package = write_package(build, args.output)
    for line in (*build.notes, f"{build.name}: {build.summary}"):
        print(line, file=sys.stderr)
    print(package)
    return 0
