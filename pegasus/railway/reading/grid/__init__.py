"""A timetable as a grid: stations along one side, trains along the other, and times between.

`reading` runs the steps. `tables` sorts the rows into tables, and `text` gives cells to one that is
lined up by spaces. `columns` finds the names and the times, and `sides` has what tells trains from
stations. `trains` follows each train, and `journeys` warns of those that look like slips.
`words` tells what a cell says.
"""
