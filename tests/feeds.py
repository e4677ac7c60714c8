"""Small GTFS feeds for the tests. Every name and time in them is made up."""

from pathlib import Path

from pegasus.formats.timetables import read_timetable

DATE = "2030-05-07"  # a Tuesday
CALENDAR = (
    "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
    "week,1,1,1,1,1,0,0,20300101,20301231\n"
)
LINE = {"down": "A 09:00, B 09:10-09:12, C 09:20", "up": "C 09:01, B 09:11-09:13, A 09:25"}


def files(trips=LINE, routes=None, **others):
    """A trip is written `A 09:00, B 09:10-09:12, C`, and is on route R unless `routes` says."""
    routes = dict.fromkeys(trips, "R") | (routes or {})
    stop_times, stops = [], {}
    for trip, calls in trips.items():
        for sequence, call in enumerate(calls.split(", "), 1):
            stop, _, span = call.partition(" ")
            times = [time + ":00" * (time.count(":") == 1) for time in span.split("-")]
            stop_times.append(f"{trip},{times[0]},{times[-1]},{stop},{sequence}\n")
            stops[stop] = f"{stop},{stop}ton\n"
    return {
        "calendar.txt": CALENDAR,
        "routes.txt": "route_id,route_short_name,route_long_name\n"
        + "".join(f"{id},{id}1,The {id} line\n" for id in dict.fromkeys(routes.values())),
        "trips.txt": "route_id,service_id,trip_id\n"
        + "".join(f"{route},week,{trip}\n" for trip, route in routes.items()),
        "stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
        + "".join(stop_times),
        "stops.txt": "stop_id,stop_name\n" + "".join(stops.values()),
    } | {f"{name}.txt": text for name, text in others.items()}


def write(feed, folder="feed"):
    Path(folder).mkdir(exist_ok=True)
    for old in Path(folder).iterdir():
        old.unlink()
    for name, text in feed.items():
        if text is not None:
            Path(folder, name).write_bytes(text.encode() if isinstance(text, str) else text)


def hhmm(minutes):
    return f"{minutes // 60:02}:{minutes % 60:02}"


class Import:
    """The command's result. The reader must take what it writes without a word."""

    def __init__(self, pegasus, feed, options="", status=0):
        name = "feed.zip" if isinstance(feed, bytes) else "feed"
        Path(name).write_bytes(feed) if isinstance(feed, bytes) else write(feed)
        Path("out.txt").write_text("as it was")
        result = pegasus(f"import-gtfs {name} --date {DATE} --route R -o out.txt {options}", status)
        self.said, self.command = result.stderr, result.stdout.removeprefix("pegasus ").strip()
        self.warnings = [line for line in self.said.splitlines() if "warning" in line]
        self.text = Path("out.txt").read_text("utf-8")
        if status:
            assert (self.text, self.command) == ("as it was", "")
            return
        doubts = []
        self.timetable = timetable = read_timetable(self.text.encode(), "out.txt", doubts.append)
        assert doubts == []
        self.lines = [call.text() for call in timetable.calls]
        trains, stations = timetable.train_names, timetable.station_names
        self.links = {
            f"{trains[call.train]} at {stations[call.station]}"
            f" {'crosses' if call.crossing else 'meets'} {trains[call.pre_train]}"
            for call in timetable.calls
            if call.pre_train
        }
