"""Download each library when the browser's Python first imports it, and not before."""

import io
import sys
import sysconfig
import zipfile
from collections.abc import Callable
from contextlib import ExitStack
from importlib import import_module, invalidate_caches
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any


class OnDemand(MetaPathFinder, Loader):
    """The last place in which Python looks for a module. It offers those that can be downloaded.

    Python imports in two steps: it finds a module, and then executes it. We download in the second
    step, so code that merely asks whether a library is there costs nothing. `download` is a
    JavaScript function, which takes one of the `modules` and returns the zip of its library. If a
    module that is `optional` cannot be had, its import fails as if it had never been installed.
    """

    def __init__(
        self, modules: list[str], optional: list[str], download: Callable[[str], Any]
    ) -> None:
        self.modules = set(modules)
        self.optional = set(optional)
        self.download = download
        self.never_closed = ExitStack()

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        """Promise the module, if it is one that can be downloaded."""
        if name in self.modules:
            return ModuleSpec(name, self)
        return None

    def exec_module(self, module: ModuleType) -> None:
        """Put the real module in the place of the promised one."""
        name = module.__name__
        try:
            self._install(name)
        except Exception as error:
            if name not in self.optional:
                raise
            raise ImportError(f"{name} could not be loaded in the browser", name=name) from error

    def _install(self, name: str) -> None:
        """Download the module's library, unpack it, and import it."""
        zipped = self.download(name).to_bytes()
        with zipfile.ZipFile(io.BytesIO(zipped)) as archive:
            archive.extractall(sysconfig.get_path("purelib"))
        self.modules.remove(name)
        invalidate_caches()  # Python has listed that folder before, and must look again
        del sys.modules[name]
        import_module(name)
        if name == "pulp":
            # A reader's own `model.solve()` would look for CBC. From now on it uses our solver.
            from cvarsub.course.own_solve import through_cbc_solve

            self.never_closed.enter_context(through_cbc_solve())
