"""The paths of the shipped data files, in a wheel and in a checkout."""

from pathlib import Path

PACKAGE_ROOT = Path(__file__).resolve().parents[1]
ASSET_ROOT = PACKAGE_ROOT if (PACKAGE_ROOT / "sql").is_dir() else PACKAGE_ROOT.parents[1]

REFERENCE_DIR = PACKAGE_ROOT / "reference"
SQL_DIR = ASSET_ROOT / "sql"
SAMPLE_DATA_DIR = ASSET_ROOT / "sample_data"
TEMPLATES_DIR = ASSET_ROOT / "reports"
