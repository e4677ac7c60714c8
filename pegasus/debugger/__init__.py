"""History, breakpoints, snapshots and narration. There is no user interface here."""
