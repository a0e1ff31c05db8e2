"""The workbench in Chromium, with the mouse and the keyboard alone."""

import csv
import shutil
import tomllib

import openpyxl
import pypdf
import pytest
from selenium.webdriver import ActionChains, Keys

import outagestats
from tests.helpers import Site, event, read_csv
from tests.workbench.harness import SCREENS, User, serving

BREACH = "0100130T01 (SIMON BOLIVAR)"
NASTY = "<img src=x onerror=alert(1)>\"'{{7*7}}"


def cells_of(path):
    return list(openpyxl.load_workbook(path).worksheets[0].values)


def by_command_line(command, root, log, form):
    """The story's work, as the manual has it done without the workbench."""
    command("init", root, "--language", "es")
    shutil.copy(log, root / "logs")
    command("register", root, "--from", form)
    rows = read_csv(root / "feeders.csv", delimiter=";")
    for row in rows:
        row["Alias"] = row["Alias"] or row["Por confirmar"]
    with (root / "feeders.csv").open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(file, rows[0], delimiter=";")
        writer.writeheader()
        writer.writerows(rows)
    site = Site(root)
    excuse = {"id": "INC 199280740", "field": "force_majeure", "value": 1, "reason": "Deslave"}
    site.write("corrections.csv", [excuse | {"reference": "Oficio 2021-0456"}])
    site.write("outagestats.toml", '[reports]\nlanguage = "es"\ndistributor = "EEASA"')
    assert command("close", root, "--month", "2021-07")[0] == 0
    return site


def test_ambatos_month_is_filed_from_no_workspace(browser, shared, command, tmp_path):
    log, form = (
        shared / "real/eeasa_adms_2021-07.xls",
        shared / "real/eeasa_cal060_form_2022-08.csv",
    )
    root = tmp_path / "ambato"
    with serving(root) as workbench:
        user = User(browser, workbench)
        user.click("Español")
        user.type("distributor", "EEASA")
        user.click("Crear y empezar")
        assert len(user.all(".steps li")) == 3
        assert user.faults() == []

        user.drop(log)
        assert user.totals().items() >= {"accepted": "304", "feeders": "74"}.items()
        assert not any((root / "logs").iterdir())
        assert user.faults() == []
        user.click("Añadir este archivo")

        user.click("Cargar el formulario", "#next")
        user.one("[name=form]").send_keys(str(form))
        user.click("Cargar el formulario", "#load")
        assert len(user.table("proposals")) == 4
        assert user.faults() == []
        for _ in range(4):
            user.click("Es el mismo")

        user.click("Mes", ".side")
        assert "No cumplimos: 1 indicador" in user.text("#verdict")
        user.click(BREACH, "#breaches")
        user.click("Sus filas")
        user.click("Corregir")
        user.one("[value=excuse]").click()
        user.type("reason", "Deslave")
        with user.leaving():
            user.type("reference", "Oficio 2021-0456" + Keys.ENTER)
        assert f"{BREACH}, TTIK reg. h: 16,02 (incumple) → 9,96 (en curso)" in user.text(".news")

        user.click("Mes", ".side")
        assert "No cumplimos" not in user.text("#verdict")
        user.click("Revisar y cerrar", "#to-do")
        user.click("Cerrar julio de 2021")
        assert user.text("#state") == "Cerrado"
        filed_form, filed_pdf = (
            user.download(user.one(f"[data-document={kind}]"), tmp_path / "downloads")
            for kind in ("form", "pdf")
        )
        assert user.complaints() == []
        user.click("Salir", ".side")
        assert user.text("h1") == "La mesa de trabajo se cerró"

    ours, theirs = Site(root), by_command_line(command, tmp_path / "typed", log, form)
    for table in ("indices", "compliance", "fines", "form_rows", "form_origins", "failure_rates"):
        query = f"from marts.{table} order by all"
        assert ours.rows(query) == theirs.rows(query) != []
    assert cells_of(filed_form) == cells_of(
        theirs.root / "reports/2021-07/filed-1" / filed_form.name
    )
    assert (
        filed_pdf.read_bytes() == (root / "reports/2021-07/filed-1" / filed_pdf.name).read_bytes()
    )
    assert "Oficio 2021-0456" in " ".join(
        p.extract_text() for p in pypdf.PdfReader(filed_pdf).pages
    )


def test_aneels_file_is_mapped_by_pointing(browser, shared, tmp_path):
    root, log = (
        outagestats.init(tmp_path / "acre", language="en"),
        shared / "real/aneel_2024-01.csv",
    )
    with serving(root) as workbench:
        user = User(browser, workbench)
        user.drop(log)
        user.choose("#column-feeder", "DscAlimentadorSubestacao")
        assert user.totals()["rejected"] == "32"
        user.choose("#column-started_at", "")
        assert "Still to choose: the start" in user.text("#preview")
        user.choose("#column-started_at", "DatInicioInterrupcao")
        user.choose("#column-feeder", "DscConjuntoUnidadeConsumidora")
        browser.refresh()
        user.settle()
        known = {"accepted": "10,000", "customers": "512,680", "customer_minutes": "79,163,590.78"}
        assert user.totals().items() >= known.items()
        assert user.faults() == []
        user.click("Add this log")
        # Three of its rows are of 1 February.
        assert "The log of February 2024 seems incomplete" in user.text("#next")
        assert user.complaints() == []

    totals = "count(*), sum(customers_out), sum(customers_out * duration_h * 60)"
    assert Site(root).get("core.interruptions", totals) == pytest.approx(
        (1e4, 512_680, 79_163_590.78)
    )
    [entry] = tomllib.loads((root / "outagestats.toml").read_text(encoding="utf-8"))["layouts"]
    assert (entry["files"], entry["columns"]["feeder"]) == (
        "aneel_*.csv",
        "DscConjuntoUnidadeConsumidora",
    )


def test_no_screen_has_a_serious_fault_or_a_script_error(browser, demo, tmp_path):
    site = demo.copy_to(tmp_path)
    others = ("/feeder?name=0104", "/correct?file=2021/cal060_2021-06.csv&row=12")
    with serving(site.root) as workbench:
        user = User(browser, workbench)
        assert user.one("figure svg").location["y"] < 500
        faults = {}
        for screen in (*SCREENS, *others):
            user.go(screen)
            faults[screen] = user.faults()
        user.go("/feeder?name=0104")
        user.click("Plan new devices")
        faults["a plan"] = user.faults()
        assert {screen: found for screen, found in faults.items() if found} == {}

        plan = outagestats.plan_devices(
            site.root / "network", workspace=site.root, feeder="0104", within_limits=True
        )
        assert f"USD {plan.cost_usd:,.0f}" in user.text("#answer")
        book = openpyxl.load_workbook(user.download(user.one("#workbook"), tmp_path / "downloads"))
        assert set(plan.sections) <= {
            cell for sheet in book for row in sheet.values for cell in row
        }
        assert user.complaints() == []


def test_the_grid_takes_typing_and_a_block_from_excel(browser, workbench, site):
    user = User(browser, workbench)
    user.go("/register")

    def cell(row, column):
        return user.all(f"#grid .tabulator-row [tabulator-field=c{column}]")[row]

    cell(0, 2).click()
    ActionChains(browser).send_keys("11000,0", Keys.ENTER).perform()
    # A block that is pasted into a cell being edited still goes into many.
    ActionChains(browser).double_click(cell(1, 0)).perform()
    block = f'B\tbaja densidad\t1.250\t"two\nlines"\r\n{NASTY}\trural\t2.000\t\r\n'
    permissions = {
        "origin": user.origin,
        "permissions": ["clipboardReadWrite", "clipboardSanitizedWrite"],
    }
    browser.execute_cdp_cmd("Browser.grantPermissions", permissions)
    browser.execute_script("return navigator.clipboard.writeText(arguments[0])", block)
    ActionChains(browser).key_down(Keys.CONTROL).send_keys("v").key_up(Keys.CONTROL).perform()
    user.wait(lambda: cell(-1, 0).text == NASTY)

    user.click("Save", "#register")
    assert "'1.250': could be 1.25 or 1250" in user.text(".refusal")
    assert user.faults() == []
    user.click("It is 1250")
    assert "A: 1,000 → 11,000 kVA" in user.text(".news")
    assert site.rows("select feeder, installed_kva from raw.feeders order by source_row") == [
        ("A", 11000),
        ("B", 1250),
        (NASTY, 2000),
    ]

    user.one("#grid-search").send_keys("img")
    user.wait(lambda: cell(0, 0).text == NASTY)
    cell(0, 0).click()
    user.find("Delete rows").click()
    browser.switch_to.alert.accept()
    user.click("Save", "#register")
    assert site.rows("select feeder from raw.feeders order by 1") == [("A",), ("B",)]
    assert user.complaints() == []


def test_both_readings_of_a_date_are_shown_and_users_text_stays_text(
    browser, workbench, site, tmp_path
):
    rows = [
        {
            "Circuito MT": NASTY,
            "Apertura": f"0{day}/08/2021 10:00",
            "Minutos": 60,
            NASTY: NASTY,
            "kVA fuera": 10,
        }
        for day in (3, 4)
    ]
    log = Site(tmp_path / "exports").write("<b>&x'.csv", rows)
    user = User(browser, workbench)
    user.go("/logs")
    user.drop(log)
    user.choose("#column-cause", NASTY)
    first_starts = [total.text for total in user.all("#question [data-total=first]")]
    assert first_starts == ["03 Aug 2021", "08 Mar 2021"]
    assert user.faults() == []
    user.click("Read it so")
    user.click("Add this log")
    assert site.get("core.interruptions", "count(*)", feeder=NASTY, month="2021-08-01") == 2

    for screen in (
        "/review/findings",
        "/review/texts",
        "/feeders",
        "/register",
        "/rates",
        "/interruptions",
    ):
        user.go(screen)
        assert NASTY in user.one("main").get_property("textContent"), screen
        assert user.all("main img") == []
    user.click("<img")
    assert user.text("h1") == f"Feeder {NASTY}"
    user.go("/review/texts")
    assert user.faults() == []
    assert user.complaints() == []


def test_several_files_dropped_anywhere_on_the_page_wait(browser, workbench, site, tmp_path):
    exports = Site(tmp_path / "exports")
    june = exports.write("june.csv", [event(start="2021-06-20 10:00")])
    other = exports.write("notes.txt", "Dear colleagues")
    user = User(browser, workbench)
    user.go("/logs")
    dragged = {"items": [], "files": [str(june), str(other)], "dragOperationsMask": 1}
    with user.leaving():
        for step in ("dragEnter", "dragOver", "drop"):
            drag = {"type": step, "x": 700, "y": 20, "data": dragged}
            browser.execute_cdp_cmd("Input.dispatchDragEvent", drag)
    user.wait(
        lambda: "Ready" in user.text("#waiting") and "needs a decision" in user.text("#waiting")
    )
    assert user.faults() == []
    user.click("Add those that are ready")
    assert sorted(path.name for path in (site.root / "logs").iterdir()) == ["june.csv", "log.csv"]
    assert "notes.txt" in user.text("#waiting")
