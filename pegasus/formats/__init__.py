"""Users' files, read and written. A file is read rightly or refused: see docs/files.md.

`timetables` reads and writes a timetable, and `lists` its histogram list and delays. In stages:

1. Bytes to rows of cells: `sources`, with `cells` for text and `workbook` for .xlsx.
2. Whether the rows are a list or a grid: `layout`.
3. Rows to records: `table` and `header` for a list, or `grid`.
4. Records to calls: `calls`, with `names` and `values`. `railway.validation` then checks them.

`gtfs` imports a feed, and `results` writes what a job gives.
"""
