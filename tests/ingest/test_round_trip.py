"""However a log is saved, the same rows come back, or a setting is named that brings them back."""

from datetime import timedelta
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

from outagestats import OutagestatsError
from tests.ingest.random_log import random_events, write_randomly
from tests.reading import Reader, pasted

COLUMNS = ["started_at", "ended_at", "kva_out", "customers_out"]


def expected(events):
    return [
        [
            e.feeder,
            e.started_at,
            e.started_at + timedelta(minutes=e.minutes),
            float(e.kva),
            e.customers,
        ]
        for e in events
    ]


def read_answering(read, written):
    """Reads with no settings, then with only those that a refusal asks for."""
    answers = {}
    while True:
        try:
            return read(written.content, **answers), answers
        except OutagestatsError as refusal:
            assert "could be" in refusal.cause, refusal  # noqa: PT017
            [key] = pasted(refusal)[0].model_fields_set - {"files"}
            assert key not in answers
            answers[key] = written.truth.get(key, False)


@settings(max_examples=120)
@given(st.integers(0, 2**32))
def test_any_combination_of_forms(tmp_path_factory, seed):
    random = Random(seed)
    events = random_events(random)
    log, _ = read_answering(Reader(tmp_path_factory.getbasetemp()), write_randomly(events, random))
    assert log.rows[["feeder_text", *COLUMNS]].to_numpy().tolist() == expected(events)


def test_one_log_in_forty_forms_gives_forty_times_the_same_rows_in_the_warehouse(site, read):
    events = random_events(Random(5))
    asked = 0
    for number in range(40):
        # Each copy is a year apart, or it would count as the same events.
        shift = timedelta(days=364 * number)
        own = [type(e)(**vars(e) | {"started_at": e.started_at - shift}) for e in events]
        written = write_randomly(own, Random(number))
        site.write(f"logs/{number:02}.xls", written.content)
        answers = read_answering(read, written)[1]
        asked += bool(answers)
        with (site.root / "outagestats.toml").open("a") as file:
            keys = "".join(
                f"{key} = {str(value).lower() if value is False else repr(value)}\n"
                for key, value in answers.items()
            )
            file.write(f"[[layouts]]\nfiles = '{number:02}.xls'\n{keys}")
    site.run()
    stored = site.rows(
        "select feeder, started_at + to_days(364 * source_file[:2]::int), "
        "ended_at + to_days(364 * source_file[:2]::int), kva_out, customers_out "
        "from core.interruptions order by row_id"
    )
    assert list(map(list, stored)) == expected(events) * 40
    assert site.result.rows.rejected == 0
    # A reader that always asked would pass the test above.
    assert asked <= 10
