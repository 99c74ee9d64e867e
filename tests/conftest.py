import os

from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# Displays fit the terminal, and tests must not depend on the one that they are run in.
os.environ["COLUMNS"] = "132"
