"""Studies beyond the radial feeder. Each kind of study is one folder, named as files name it.

A folder is found by its `kind.py`, and no list names it. It holds:

    kind.py      `KIND`: the model of its file, the columns of its tables, and what fills them
    chart.py     `panels(tables)`, apart so that only a chart waits for Matplotlib
    terms.toml   the words of its tables, sheets and columns, unless the shared file has them
    display.py   its own ways of showing tables and numbers, if they need a module

Its mathematics is in other modules beside those, which read no file and make no table.

The results are checked against the worked examples of Farinango (2019), of Billinton and Allan's
Reliability Evaluation of Power Systems, and of a Mexican master's thesis on power-system
reliability. Each module says which; "the thesis" is the last. A year has 8760 hours.
"""
