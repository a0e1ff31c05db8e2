"""A workspace whose next run will replace a month's reports."""

import pytest

from tests.helpers import event

SIGNED = "reports/2021-07/firmado/informe.pdf"


@pytest.fixture(scope="module")
def before_the_run(module_site):
    """Feeder A's FMIK is published as 0.25, and a new log will make it 0.75."""
    module_site.run([event(kva=250, installed_kva=1000)], reports=True)
    module_site.write(SIGNED, b"signed")
    module_site.write("logs/more.csv", [event(start="2021-07-20", kva=500, installed_kva=1000)])
    return module_site
