"""`python -m benchmarks [NAME ...]` runs the named benchmarks, or all of them."""

import platform
import subprocess
import sys

NAMES = (
    "speed",
    "compiler",
    "growth",
    "startup",
    "memory",
    "page",
    "playground",
    "front_ends",
    "pseudocode",
    "questions",
    "oz",
    "fuzzing",
    "elimination",
    "checking",
)

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"there is no benchmark {min(unknown)}; choose from {', '.join(NAMES)}")
    print(
        f"Python {platform.python_version()} on {platform.system()} {platform.machine()}",
        flush=True,
    )
    for name in sys.argv[1:] or NAMES:
        # A process for each, or one's peak memory would be the next one's too.
        program = f"from benchmarks.{name} import main; main()"
        subprocess.run([sys.executable, "-c", program], check=True)
