"""Bytes in and out: encodings, CSV, workbooks, scenario files and links."""
