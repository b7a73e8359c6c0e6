from typing import Any

# The rest of PyGObject stays untyped, as it is without these stubs.
def __getattr__(name: str) -> Any: ...
