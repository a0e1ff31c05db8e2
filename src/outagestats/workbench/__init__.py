"""The workbench: a local web app in which a clerk goes from an export to a filed month."""
