"""Measurements behind docs/performance.md and docs/evidence.md. Run them with `make bench`."""
