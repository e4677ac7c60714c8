"""A Ferranti Pegasus emulator. Its public interface is that of api.py: see docs/api.md.

That is imported at its first use, so that the command can take charge of Ctrl-C before it loads.
"""

TYPE_CHECKING = False  # even `typing` is too slow to import here

if TYPE_CHECKING:
    from pegasus.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        from importlib import import_module

        api = import_module("pegasus.api")
        if name not in ("__all__", *api.__all__):
            raise AttributeError(f"module 'pegasus' has no attribute {name!r}")
        return getattr(api, name)

    def __dir__() -> list[str]:
        return [*__getattr__("__all__"), *globals()]
