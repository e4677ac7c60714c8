"""The `pegasus` command. See docs/commands.md."""
