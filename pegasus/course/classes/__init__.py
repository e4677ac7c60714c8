"""From a class's download to its gradebook. See docs/teaching.md."""
