"""Words and numbers for people, in Spanish or English.

English is written where it is used: in `say(...)` and `Message(...)`, in SQL's `message(...)`, and
in the `terms.toml` files. Spanish is in the gettext catalogue es.po.
"""
