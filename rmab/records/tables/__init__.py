"""Bytes into a Table: CSV, workbooks, Stata, SPSS and Parquet."""
