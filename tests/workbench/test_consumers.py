"""The consumers' screens, on conftest's log: feeder A was wholly off for 9 h and for 2 h."""

from tests.helpers import snapshot
from tests.workbench.harness import words

LIST = "Consumidor;Alimentador;Nivel de voltaje;Nombre\r\n007;A;MT;<b>Peña</b>\r\n008;B;MT;Otra\r\n"
JULY = {"month": "2021-07-01", "period": "year_to_date"}


def load(clerk, name, text):
    _, seen = clerk.form("/consumers", "/consumers/list")
    files = {"list": (name, text.encode("cp1252"))}
    return clerk.settled(clerk.post("/consumers/list", data=seen, files=files))


def test_from_no_list_to_a_verdict_and_a_row_attributed_by_hand(clerk, site):
    assert "the estimate of fines leaves them out" in words(clerk.get("/consumers"))
    before = snapshot(site.root)
    assert "row 3: voltage_level 'kV'" in words(load(clerk, "x.csv", LIST.replace("B;MT", "B;kV")))
    assert snapshot(site.root) == before

    load(clerk, "clientes MT.csv", LIST)
    assert "limit needed" in words(clerk.get("/consumers"))
    clerk.submit("/consumers", "/consumers/limits", {"medium.fic": "8", "medium.dic_h": "10,5"})
    assert site.get("marts.fines", "consumer_fine_usd", **JULY) == 8000
    page = clerk.get("/consumers", params={"text": "pena"})
    assert "11.00 ✗ breach" in words(page)
    assert "&lt;b&gt;Peña" in page.text
    assert "Otra" not in page.text

    assert "4 more rows of its feeder may have reached it" in words(clerk.get("/consumer?id=008"))
    clerk.correct("log.csv", 5, action="change", consumers="8", asset="T9")
    assert site.get("marts.consumer_indices", "fic, dic_h", consumer="008", **JULY) == (1, 3)
    assert "T9" in words(clerk.get("/assets"))
    assert "0.3000 h to its TTIK" in words(clerk.get("/asset?id=T9&feeder=B"))
