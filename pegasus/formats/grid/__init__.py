"""A timetable as a grid: stations along one side, trains along the other, and times between.

`tables` sorts the rows into tables, and `aligned` gives cells to one that is lined up by spaces.
`columns` finds the names and the times, and `sides` tells the trains from the stations. `trains`
follows each train, and `doubts` refuses what has a second reading. `words` tells what a cell says.
"""
