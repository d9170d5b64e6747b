"""Print the benchmarks as Markdown tables: all of them, or the parts that are named."""

import sys
from importlib import import_module

from common import machine

PARTS = [
    "accuracy",
    "ripple",
    "relief",
    "speed",
    "memory",
    "large",
    "views",
    "meshes",
    "figures",
    "pictures",
    "limits",
]

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"there is no part {', '.join(unknown)}; choose from {', '.join(PARTS)}")
    print(machine())
    for part in sys.argv[1:] or PARTS:
        import_module(part).main()
