"""The screens. Each module lists its addresses in ROUTES, and its pages are in templates/."""
