import pytest

from tests.helpers import Site, event
from tests.workbench.harness import Clerk, serving

# With 1,000 kVA on each feeder, a row adds kVA / 1,000 to its FMIK, and that times hours to TTIK.
LOG = [
    event("A", "2021-07-05 10:00", hours=9, kva=1000, interruption_id="I1", cause="Climáticas"),
    event("A", "2021-07-12 10:00", hours=2, kva=1000, interruption_id="I2", cause="Duendes"),
    event("B", "2021-07-20 08:00", hours=1, kva=500, origin="planned"),
    event("B", "2021-07-20 08:00", hours=3, kva=100, origin="planned"),
    event("B", "2021-07-25 08:00", hours=1, kva="3x25", interruption_id="I5"),
    event("B", "2021-07-28 08:00", hours=2, kva=200, origin="Del vecino", interruption_id="I6"),
    event("B", "2021-07-28 10:00", hours=1, kva=100, origin="Del vecino", interruption_id="I6"),
]
REGISTER = (
    "Alimentador;Tipo;kVA instalados;Notas\r\n"
    "A;alta densidad;1000;línea del río\r\n"
    "\r\n"
    'B;baja densidad;1000,0;"dos; notas"\r\n'
).encode("cp1252")
SETTINGS = '# Ours.\n[reports]\nlanguage = "en"  # for the tests\n'


@pytest.fixture(scope="session")
def july(tmp_path_factory):
    """Feeder A has a TTIK of 11 h, over its limit of 10."""
    return Site(tmp_path_factory.mktemp("july")).run(LOG, feeders=REGISTER, settings=SETTINGS)


@pytest.fixture
def site(july, tmp_path):
    return july.copy_to(tmp_path)


@pytest.fixture
def workbench(site):
    with serving(site.root) as served:
        yield served


@pytest.fixture
def clerk(workbench):
    with Clerk(workbench) as client:
        yield client
