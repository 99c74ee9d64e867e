"""`python -m benchmarks [NAME ...]` runs the named benchmarks, or all of them."""

import platform
import sys
from importlib import import_module

NAMES = ("speed", "calls", "growth", "startup", "memory", "page", "front_ends", "oz", "fuzzing")

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"there is no benchmark {min(unknown)}; choose from {', '.join(NAMES)}")
    print(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}")
    for name in sys.argv[1:] or NAMES:
        import_module(f"benchmarks.{name}").main()
