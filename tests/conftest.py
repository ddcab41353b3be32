import os
import tempfile

from hypothesis import HealthCheck, settings
from hypothesis.configuration import set_hypothesis_home_dir

from tests.support.cluster import cluster  # noqa: F401

# Tests run side by side, and idle BLAS threads would fight them for the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# A guide that breaks would otherwise only look slow.
os.environ["EXACTIEF_STRICT_GUIDE"] = "1"

_scratch = tempfile.TemporaryDirectory()
set_hypothesis_home_dir(_scratch.name)
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
