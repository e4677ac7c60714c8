"""The browser console: a control desk and a classroom, in front of the one debugger."""
