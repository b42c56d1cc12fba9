"""Outcomes in; tables, intervals and sentences out."""
