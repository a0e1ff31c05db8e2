"""A workspace whose next run will replace a month's reports."""

from tests.helpers import event

SIGNED = "reports/2021-07/firmado/informe.pdf"


def ready_for_a_second_run(site):
    """Feeder A's FMIK is published as 0.25, and a new log will make it 0.75."""
    site.run([event(kva=250, installed_kva=1000)], reports=True)
    site.write(SIGNED, b"signed")
    site.write("logs/more.csv", [event(start="2021-07-20", kva=500, installed_kva=1000)])
    return site
